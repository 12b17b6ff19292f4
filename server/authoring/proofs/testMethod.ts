// Turns a draft into the test that is written: rehearsed, mended where that helps, and marked where it does not.
import { NO_RACE } from '../../../snippets/proofs';
import type { Node } from '../../java/ast';
import { fillStops } from '../fit/tabStops';
import type { Goals } from '../rehearsal/play';
import { isBetter, type Rehearsal, type Rehearsed } from '../rehearsal/rehearsal';
import { Grade, parseTest, type Aim } from '../rehearsal/verdict';
import { setUpsFor } from '../scene/preparation';
import { mayRefuse } from '../subject/idioms';
import type { Operation } from '../subject/operation';
import type { Subject } from '../subject/subject';
import { nameOf, type Draft } from './pair';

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
export const usesReflection = ({ code }: { code: string }) => /\bpeek\([^)]/.test(code);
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
      const finished = draftsAfter(setUp).filter((draft) => !hasBlank({ code: codeOf(draft) }));
      const better = finished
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
    code: finished(trial, withoutPrying(trial, test, draft.pryingReadings)),
    passesOnlyOnce: !trial.isIsolated && rehearsal.judge(test.code, { ...trial, rounds: 2 }).grade === Grade.Fails,
    grade: test.grade,
    isSure: test.isSure,
  }));
}

/** Cuts the last readings from the outcome, if the test exposes the defect without them. */
function withoutPrying(trial: Trial, test: Rehearsed, readings = 0): Rehearsed {
  const cut = [...test.code.matchAll(/\s+\+ ", (?:\\.|[^"])* = " \+ /g)].at(-readings);
  if (readings === 0 || !cut || test.grade !== Grade.Exposes) return test;
  const kept = test.code.slice(0, cut.index).replace(/(return "results = " \+ results)\n +(.{0,70})$/, '$1 $2');
  const lean = trial.rehearsal.judge(kept + test.code.slice(test.code.lastIndexOf(';\n    });')), trial);
  // Other values, such as a lower threshold, may let a method show what only reflection did.
  const shown = lean.isSure && usesReflection(test) ? trial.rehearsal.improve(lean, trial, Grade.Exposes) : lean;
  return shown.grade === Grade.Exposes && shown.isSure ? shown : test;
}

function finished({ subject, operations, goals, isIsolated }: Trial, test: Rehearsed): string {
  const { code, grade, isSure, straggler = 0, refusals, mayThrow } = test;
  if (isSure && grade <= Grade.Misses) {
    const [operation, { changes, touches }] = [operations[straggler], goals[straggler]];
    const goal = changes[0] ?? touches[0];
    const place = goal ? ` gets as far as ${placeOf(subject, goal)}` : ' succeeds';
    return code.replace(
      /\{\n/,
      (head) => `${head}    fillIn("a set-up and arguments with which ${nameOf(operation)}${place}");\n`,
    );
  }
  const isUnderstood = isSure && !mayThrow;
  if (isUnderstood && refusals === 0) return isIsolated ? withoutTolerance(code) : code;
  // Some calls do their work and then throw, as one that counts failures does.
  if (refusals === 2 ? grade === Grade.Exposes : isUnderstood) return code;
  const canBeRefused =
    mayRefuse(subject, operations[0]) || ((mayThrow || refusals === 2) && code.includes('order.run('));
  return canBeRefused ? withRefusalCheck(code, operations[1].changes.length === 0) : code;
}

function placeOf({ sources }: Subject, node: Node): string {
  const { path, text } = sources.fileOf(node);
  return `${path.replace(/.*[\\/]/, '')}:${text.slice(0, node.start).split('\n').length}`;
}

/** Takes `resultOf` from around the two calls. */
function withoutTolerance(code: string): string {
  const { java, offset } = parseTest(code);
  return java
    .callsNamed('resultOf')
    .filter(({ parent }) => parent?.kind === 'lambda' && parent.parent?.kind === 'variable')
    .toReversed()
    .reduce((result, { parent: task = { start: 0, end: 0 }, args: [inner = task] }) => {
      const part = (start: number, end = Infinity) => result.slice(start - offset, end - offset);
      return part(offset, task.start) + part(inner.start, inner.end) + part(task.end);
    }, code);
}

/** A test that tolerates refusals would pass on any class if they were all that it got. */
function withRefusalCheck(code: string, isSecondAReader: boolean): string {
  const check = (results: string) => `assumeAccepted(${isSecondAReader ? `${results}.subList(0, 1)` : results});`;
  if (code.includes('order.run('))
    return code.replace(/^( +)List<Object> results = order\.run.*\n/m, `$&$1${check('results')}\n`);
  if (!/= \(\) -> resultOf\(/.test(code)) return code;
  const named = code.replace(/^( +)(runTogether\()/m, '$1List<Object> results = $2');
  return named.replace(/\}$/, `    ${check(/(\w+) = runTogether\(/.exec(named)?.[1] ?? 'results')}\n}`);
}
