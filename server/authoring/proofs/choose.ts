import type { Rehearsal } from '../rehearsal/rehearsal';
import { Grade } from '../rehearsal/verdict';
import { isPure } from '../scene/observation';
import { hidesRaces } from '../scene/peek';
import { usesOf, type Operation } from '../subject/operation';
import { noRace, notTakenTwice, oneWinner, ownAnswer, seesBeforeOrAfter } from './competing';
import { compounds, growsByEqualSteps, mayKeepBoth, neverRepeats } from './conjectures';
import { distinctResults, keepsBoth, noLostUpdate, noLostUpdateInside, reachesBothListeners } from './counting';
import { usesReflection } from './finish';
import {
  actsOncePerKey,
  neverNull,
  nothingHalfBuilt,
  onePerKey,
  runsOnce,
  sameInstance,
  sameInstanceInside,
} from './firstUse';
import { hasFreshState, type Pair, type Proof } from './pair';
import { serialOrder } from './serialOrder';
import { exposes, hasBlank, rehearsed, surelyMisses, type TestMethod, type Trial } from './testMethod';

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
  reachesBothListeners,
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

/** Their properties hold only of some code of their shape, so a rehearsal has to bear them out. */
const CONJECTURES = [neverRepeats, compounds, growsByEqualSteps, mayKeepBoth];
const ROUNDS_FOR_A_CONJECTURE = 24;

export interface Proven {
  tests: TestMethod[];
  /** Lower is better: what exposes the defect, an assertion before a mere race, and last a test with a blank. */
  rank: number;
}

export function prove(pair: Pair, rehearsal: Rehearsal): Proven {
  const { subject, first, second, field, isSuspected } = pair;
  const goalsOf = ({ changes, shared }: Operation) => ({
    touches: usesOf(shared, field).map(({ node }) => node),
    changes: usesOf(changes, field).map(({ node }) => node),
  });
  const trial: Trial = {
    subject,
    rehearsal,
    operations: [first, second],
    goals: [goalsOf(first), goalsOf(second)],
    // Elsewhere it is enough to get there, since the data race then shows.
    wanted: isSuspected && hidesRaces(subject, field) ? Grade.Exposes : Grade.Reaches,
    isIsolated: hasFreshState(pair),
  };
  const attempt = (proof: Proof, changes: Partial<Trial> = {}) =>
    rehearsed({ ...trial, ...changes }, (setUp) => proof({ ...pair, setUp }));
  const ranked = (all: TestMethod[], rank: number) => {
    const tests = all.every(surelyMisses) ? all.slice(0, 1) : all.filter((test) => !surelyMisses(test));
    return { tests, rank: rank + (tests.some(hasBlank) ? 100 : tests.some(exposes) ? 0 : 30) };
  };
  // What a call leaves to another thread may not have happened when the test looks.
  const isSettled = (proof: Proof) =>
    proof === sameInstance || proof === sameInstanceInside || (!subject.spawns(first) && !subject.spawns(second));

  let plainest: Proven | undefined;
  // It exposes the defect, but by reflection or only on fresh static state.
  let secondBest: Proven | undefined;
  let doubtful: Proven | undefined;
  for (const [rank, proof] of PROOFS.entries()) {
    const isOptional = plainest !== undefined || secondBest !== undefined || proof === reachesBothListeners;
    const drafted = isSettled(proof) ? attempt(proof, isOptional ? { wanted: Grade.Fails } : {}) : [];
    const tests = drafted.filter(({ grade }) => grade > Grade.Fails);
    if (tests.length === 0 && drafted.some(({ isSure }) => !isSure) && !isOptional) doubtful ??= ranked(drafted, rank);
    const isBrittle = tests.some(({ passesOnlyOnce }) => passesOnlyOnce);
    if (tests.some(exposes)) {
      if (!isBrittle && !tests.some(usesReflection) && (!secondBest || tests.every(({ isSure }) => isSure)))
        return ranked(tests, rank);
      secondBest ??= ranked(tests, rank);
    } else if (tests.length > 0 && !isOptional && !(isBrittle && !hidesRaces(subject, field))) {
      plainest = ranked(tests, proof === nothingHalfBuilt ? PROOFS.length : rank);
      if (tests.some(({ grade, isSure }) => grade === Grade.Reaches && !(isSure && isSuspected))) return plainest;
    }
  }
  for (const proof of trial.isIsolated ? [] : CONJECTURES.filter(isSettled)) {
    const tests = attempt(proof, { wanted: Grade.Reaches, rounds: ROUNDS_FOR_A_CONJECTURE });
    const borneOut = tests.find((test) => exposes(test) && test.isSure && !(secondBest && usesReflection(test)));
    if (borneOut) return ranked([borneOut], PROOFS.length);
  }
  const lastResort = () => {
    const tests = attempt(noRace, { wanted: Grade.Reaches });
    // If even the bare calls fail, the rehearsal has more likely guessed wrong than found a wrong assertion.
    return doubtful && tests.every(({ grade }) => grade === Grade.Fails) ? doubtful : ranked(tests, PROOFS.length + 1);
  };
  return secondBest ?? plainest ?? lastResort();
}
