// Turns a draft into the test that is written: rehearsed, and mended where that helps.
import { NO_RACE } from '../../../snippets/proofs';
import { fillStops } from '../fit/tabStops';
import type { Goals } from '../rehearsal/play';
import { isBetter, type Rehearsal } from '../rehearsal/rehearsal';
import { Grade, type Aim } from '../rehearsal/verdict';
import { setUpsFor } from '../scene/preparation';
import type { Operation } from '../subject/operation';
import type { Subject } from '../subject/subject';
import { finished } from './finish';
import type { Draft } from './pair';

export interface TestMethod {
  name: string;
  /** The method, which is called `test` until the class gives it a free name. */
  code: string;
  /** The declarations of its two calls. */
  tasks?: string;
  /** It asserts nothing of its own. */
  isRaceOnly: boolean;
  /** It fails on the static state that it leaves, and so might after a test that uses the same keys. */
  passesOnlyOnce?: boolean;
  grade: Grade;
  isSure: boolean;
}

export interface Trial extends Aim {
  subject: Subject;
  rehearsal: Rehearsal;
  operations: [Operation, Operation];
  goals: Goals;
  /** The search for better values and set-ups ends at this grade. */
  wanted: Grade;
  /** Whether the test makes all the state that the calls use, so that no other test can make them throw. */
  isIsolated: boolean;
}

/** What making a draft costs, in a rehearsal's steps. */
const STEPS_TO_DRAFT_A_SITE = 20;

const codeOf = ({ template, values }: Draft) => fillStops(template, { ...values, test: 'test' }).trim();

export const hasBlank = ({ code }: { code: string }) => code.includes('fillIn(');
export const exposes = ({ grade }: TestMethod) => grade === Grade.Exposes;
export const surelyMisses = ({ grade, isSure }: TestMethod) => isSure && grade <= Grade.Misses;

export function unrehearsed(draft: Draft): TestMethod {
  const { test: name, tasks } = draft.values;
  return {
    name,
    code: codeOf(draft),
    tasks,
    isRaceOnly: draft.template === NO_RACE,
    grade: Grade.Reaches,
    isSure: false,
  };
}

/** `draftsAfter` gives the drafts of one proof, with these calls added to their set-up. */
export function rehearsed(trial: Trial, draftsAfter: (setUp: Operation[]) => Draft[]): TestMethod[] {
  const { subject, rehearsal, operations, wanted } = trial;
  const drafts = draftsAfter([]);
  if (drafts.some((draft) => hasBlank({ code: codeOf(draft) }))) return drafts.map(unrehearsed);
  const judged = (draft: Draft) => ({ draft, test: rehearsal.judge(codeOf(draft), trial) });
  let tests = drafts.map(judged);
  const isDone = (grade: Grade) => tests.length === 0 || tests.some(({ test }) => test.grade >= grade);
  // Without a sure view of the test, there is no telling that it does not expose the defect already.
  const goal = tests.every(({ test }) => test.isSure) ? wanted : Math.min(wanted, Grade.Reaches);
  const mendValues = (grade: Grade) => {
    tests = tests.map(({ draft, test }) => ({ draft, test: rehearsal.improve(test, trial, grade) }));
  };
  const mendSetUp = () => {
    const beats = (rivals: typeof tests) => (one: (typeof tests)[number]) =>
      rivals.every(({ test }) => isBetter(one.test, test));
    let best = tests;
    for (const setUp of setUpsFor(subject, operations)) {
      if (!rehearsal.canSearch || best.some(({ test }) => test.grade >= goal)) break;
      rehearsal.charge(
        STEPS_TO_DRAFT_A_SITE * [...operations, ...setUp].reduce((sum, { sites }) => sum + sites.length, 0),
      );
      const whole = draftsAfter(setUp).filter((draft) => !hasBlank({ code: codeOf(draft) }));
      const better = whole
        .map(judged)
        .filter(({ test }) => test.grade > Grade.Fails)
        .find(beats(best));
      if (better) best = [better];
    }
    if (best === tests) return;
    // The set-up may have opened the way to a check of the arguments.
    const mended = best.map(({ draft, test }) => ({ draft, test: rehearsal.improve(test, trial, Grade.Reaches) }));
    const grade = Math.max(Grade.Misses, ...tests.map(({ test }) => test.grade));
    if (mended.some(({ test }) => Number(test.grade) > grade)) tests = mended;
  };
  mendValues(Math.min(wanted, Grade.Reaches));
  if (!isDone(goal)) mendSetUp();
  if (!isDone(goal)) mendValues(goal);

  return tests.map(({ draft, test }) => ({
    ...unrehearsed(draft),
    code: finished(trial, test, draft.pryingReadings),
    passesOnlyOnce: !trial.isIsolated && rehearsal.judge(test.code, { ...trial, rounds: 2 }).grade === Grade.Fails,
    grade: test.grade,
    isSure: test.isSure,
  }));
}
