import { noRace, notTakenTwice, oneWinner, ownAnswer, seesBeforeOrAfter } from './competing';
import { distinctResults, keepsBoth, noLostUpdate } from './counting';
import { neverNull, nothingHalfBuilt, onePerKey, runsOnce, sameInstance } from './firstUse';
import type { Draft, Pair } from './pair';
import { serialOrder } from './serialOrder';

/** The plainest statement of a property comes first. Those after `serialOrder` serve state that cannot be had anew. */
const PROOFS = [
  sameInstance,
  runsOnce,
  neverNull,
  ownAnswer,
  onePerKey,
  noLostUpdate,
  nothingHalfBuilt,
  serialOrder,
  distinctResults,
  oneWinner,
  notTakenTwice,
  keepsBoth,
  seesBeforeOrAfter,
];

export interface Proven {
  drafts: Draft[];
  /** Lower is better: an assertion before a mere race, and a finished test before one with a blank. */
  rank: number;
}

export const hasBlank = (draft: Draft) => Object.values(draft.values).some((value) => value?.includes('fillIn('));

export function prove(pair: Pair): Proven {
  const { subject, first, second } = pair;
  // What a call leaves to another thread may not have happened when the test looks.
  const isSettled = (proof: (typeof PROOFS)[number]) =>
    proof === sameInstance || (!subject.spawns(first) && !subject.spawns(second));
  const ranked = (drafts: Draft[], rank: number) => ({ drafts, rank: rank + (drafts.some(hasBlank) ? 100 : 0) });
  for (const [rank, proof] of PROOFS.entries()) {
    const drafts = isSettled(proof) ? proof(pair) : [];
    if (drafts.length > 0) return ranked(drafts, proof === nothingHalfBuilt ? PROOFS.length : rank);
  }
  return ranked(noRace(pair), PROOFS.length + 1);
}
