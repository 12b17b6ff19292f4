// The last edits to a rehearsed test: what it can do without goes, and it says so where it may prove nothing.
import type { Node } from '../../java/ast';
import type { Rehearsed } from '../rehearsal/rehearsal';
import { Grade, parseTest } from '../rehearsal/verdict';
import { mayRefuse } from '../subject/idioms';
import type { Subject } from '../subject/subject';
import { nameOf } from './pair';
import type { Trial } from './testMethod';

export const usesReflection = ({ code }: { code: string }) => /\bpeek\([^)]/.test(code);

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

export function finished(trial: Trial, test: Rehearsed, pryingReadings?: number): string {
  const { subject, operations, goals, isIsolated } = trial;
  const { code, grade, isSure, straggler = 0, refusals, mayThrow } = withoutPrying(trial, test, pryingReadings);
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
