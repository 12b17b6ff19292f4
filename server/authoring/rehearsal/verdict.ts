// What the plays of a test say about it.
import type { JavaFile } from '../../java/file';
import { analyze } from '../../java/file';
import type { Sources } from '../subject/sources';
import { play, type CallRecord, type Goals, type Play } from './play';
import type { Budget, Hint } from './world';

/** From worst to best. */
export enum Grade {
  /** It fails even when the calls come one after the other, and so would on a fixed class. */
  Fails,
  /** A call does not get to the state that the test is about, or neither changes it. */
  Misses,
  /** The calls meet, but one of them throws in either order, or leaves out its change. */
  Grazes,
  Reaches,
  /** It passes in both serial orders, and fails when one call comes in the middle of the other. */
  Exposes,
}

export interface Verdict {
  grade: Grade;
  /** Nothing unknown had a say in it. */
  isSure: boolean;
  /** Whether none, one or both of the calls throw when they come one after the other. */
  refusals: number;
  /** A library was given something that it may refuse. */
  mayThrow: boolean;
  /** Tells two tests of one grade apart. Absent when the test could not be played. */
  progress?: Play['progress'];
  /** The call to blame for a miss. */
  straggler?: 0 | 1;
  hints: Hint[];
}

export interface Aim {
  goals: Goals;
  /** It must also pass on the static state that this many runs of it leave behind. */
  rounds?: number;
}

const MOST_STEPS_OF_A_CALL = 48;
const PREFIX = 'class Test_ {';

/** A local may be named like a package, and would then hide it. */
const inOneWord = (_: string, qualified: string) => ` ${qualified.replaceAll('.', '$')} `;

/** A test method as a file without a path. Offsets in it are those of `code`, plus `offset`. */
export function parseTest(code: string): { java: JavaFile; offset: number } {
  return { java: analyze('', `${PREFIX}${code.replace(/‹([^›]*)›/g, inOneWord)}}`), offset: PREFIX.length };
}

export function judge(sources: Sources, code: string, { goals, rounds }: Aim, budget: Budget): Verdict {
  const test = parseTest(code).java.unit.types[0]?.methods[0];
  const serial = ([0, 1] as const).flatMap((leader) =>
    test ? play(sources, test, goals, { leader, step: Infinity, rounds, isSlow: leader === 1 }, budget) : [],
  );
  if (!test || serial.some(({ end }) => end === 'abandoned' || end === 'void'))
    return { grade: Grade.Reaches, isSure: false, refusals: 0, mayThrow: true, hints: [] };

  const inSomeOrder = (has: (call: CallRecord) => boolean) =>
    ([0, 1] as const).map((index) => serial.some(({ calls }) => has(calls[index])));
  const [touches, changes, returns] = [
    inSomeOrder(({ hasTouched }) => hasTouched),
    inSomeOrder(({ hasChanged }) => hasChanged),
    inSomeOrder(({ wasRefused }) => !wasRefused),
  ];
  const failsInBetween = (leader: 0 | 1) => {
    for (let step = 1; step <= MOST_STEPS_OF_A_CALL; step++) {
      const { end, wasPaused } = play(sources, test, goals, { leader, step }, budget);
      if (end === 'failed') return true;
      if (end === 'abandoned' || (end === 'passed' && !wasPaused)) break;
    }
    return false;
  };
  const gradeOf = () => {
    if (serial.some(({ end }) => end === 'failed')) return Grade.Fails;
    if (touches.includes(false) || !changes.includes(true)) return Grade.Misses;
    if (failsInBetween(0) || failsInBetween(1)) return Grade.Exposes;
    const isWhole = goals.every((goal, index) => returns[index] && (changes[index] || goal.changes.length === 0));
    return isWhole ? Grade.Reaches : Grade.Grazes;
  };
  const total = (part: keyof Play['progress']) => serial.reduce((sum, { progress }) => sum + progress[part], 0);
  const isSure = !serial.some(({ hasGuessed }) => hasGuessed);
  return {
    grade: gradeOf(),
    isSure,
    refusals: Math.max(...serial.map(({ calls }) => calls.filter(({ wasRefused }) => wasRefused).length)),
    mayThrow: serial.some(({ mayHaveThrown }) => mayHaveThrown),
    progress: { calls: total('calls'), rest: total('rest') },
    straggler: touches[0] && !touches[1] ? 1 : 0,
    hints: serial.flatMap(({ hints }) => hints),
  };
}
