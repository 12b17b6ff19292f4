// The classic ways in which two threads get in each other's way, each recognised from the steps alone.

import { actsOnOldCheck, bothPassCheck, checkGoneStale, useAfterClose, wakesWithoutChecking } from './checks';
import { changedWhileIterating, overlappingCalls } from './overlap';
import { changedAndBack, lostUpdate, overwrittenBeforeReadBack } from './overwrites';
import { halfDoneUpdate, mixedReads, seenBeforeTheRest, staleRead } from './partial';

/** The more specific come first. */
export const PATTERNS = [
  changedWhileIterating,
  useAfterClose,
  changedAndBack,
  bothPassCheck,
  lostUpdate,
  overlappingCalls,
  wakesWithoutChecking,
  mixedReads,
  checkGoneStale,
  halfDoneUpdate,
  overwrittenBeforeReadBack,
  staleRead,
  seenBeforeTheRest,
  actsOnOldCheck,
];
