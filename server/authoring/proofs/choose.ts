import { isPure } from '../scene/observation';
import { usesOf, type Operation } from '../subject/operation';
import { noRace, notTakenTwice, oneWinner, ownAnswer, seesBeforeOrAfter } from './competing';
import { distinctResults, keepsBoth, noLostUpdate, noLostUpdateInside } from './counting';
import {
  actsOncePerKey,
  neverNull,
  nothingHalfBuilt,
  onePerKey,
  runsOnce,
  sameInstance,
  sameInstanceInside,
} from './firstUse';
import type { Draft, Pair, Proof } from './pair';
import { serialOrder } from './serialOrder';

/** Keeps a proof that uses reflection for when neither a method nor the calls' results show the field. */
const onlyInside =
  (proof: Proof): Proof =>
  (pair) => {
    const { subject, host, field } = pair;
    const shows = (operation: Operation) =>
      subject.types.of(operation.method).name !== 'void' && usesOf(operation.shared, field).length > 0;
    return [pair.first, pair.second, ...subject.api(host), ...subject.api(field.owner)].some(shows) ? [] : proof(pair);
  };

/** A call that also stores something is better judged by whether that is kept. */
const sameInstanceOfReader: Proof = (pair) => (isPure(pair.subject, pair.first) ? sameInstanceInside(pair) : []);

/** The plainest statement of a property comes first. Those after `serialOrder` serve state that cannot be had anew. */
const PROOFS = [
  sameInstance,
  runsOnce,
  neverNull,
  ownAnswer,
  onePerKey,
  noLostUpdate,
  onlyInside(noLostUpdateInside),
  sameInstanceOfReader,
  nothingHalfBuilt,
  serialOrder,
  distinctResults,
  oneWinner,
  notTakenTwice,
  keepsBoth,
  actsOncePerKey,
  noLostUpdateInside,
  sameInstanceInside,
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
  const isSettled = (proof: Proof) =>
    proof === sameInstance || proof === sameInstanceInside || (!subject.spawns(first) && !subject.spawns(second));
  const ranked = (drafts: Draft[], rank: number) => ({ drafts, rank: rank + (drafts.some(hasBlank) ? 100 : 0) });
  for (const [rank, proof] of PROOFS.entries()) {
    const drafts = isSettled(proof) ? proof(pair) : [];
    if (drafts.length > 0) return ranked(drafts, proof === nothingHalfBuilt ? PROOFS.length : rank);
  }
  return ranked(noRace(pair), PROOFS.length + 1);
}
