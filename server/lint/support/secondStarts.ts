// Calls of `start` on a thread that has been started already.
import type { Call, Expr, New } from '../../java/ast';
import { factsAt } from '../../java/conditions';
import type { JavaFile } from '../../java/file';
import { ancestorsInCode, canFollow, contains, find, statementOf, variableOf } from '../../java/tree';
import { alwaysPrecedes } from '../../java/values';
import type { Problem } from '../rule';
import { turnsOf } from './counting';
import { fateOf } from './fate';
import { catches, catchesAround } from './throwing';
import { quoteReceiver } from './wording';

export function secondStarts(java: JavaFile, threads: (New | Call)[]): (Problem | undefined)[] {
  return [
    ...startsIn(java).map((start, _, all) => startedTwice(java, start, all)),
    ...threads.map((creation) => startedWhenMade(java, creation)),
  ];
}

function startsIn(java: JavaFile): Call[] {
  return java
    .callsNamed('start')
    .filter(
      (call) =>
        call.args.length === 0 &&
        call.receiver &&
        java.types.receiverIsA(call, 'Thread') &&
        !java.calls.target(call)?.body,
    );
}

function startedTwice(java: JavaFile, start: Call, all: Call[]): Problem | undefined {
  const { receiver, code } = start;
  if (!receiver || catchesAround(start).some((clause) => catches(clause, 'IllegalThreadStateException')))
    return undefined;
  const variable = variableOf(receiver);
  const changes = variable ? java.values.changesOf(variable) : [];
  const isElsewhereSafe = (change: Expr) =>
    change.code === code || (!!variable && java.sharing.isConstruction(change, variable));
  const isKept = (from: number) =>
    !!variable &&
    (receiver.kind === 'name' || (receiver.kind === 'field-access' && receiver.object.kind === 'this')) &&
    changes.every((change) => isElsewhereSafe(change) && (change.end <= from || change.start >= start.end));
  const value = java.values.throughLocals(receiver);
  const isBornRunning =
    (value.kind === 'call' && value.name === 'currentThread') ||
    java.threads.tasks.some(({ site }) => site === value && site.kind === 'call' && site.name.startsWith('start'));
  const precedes = (other: Call) =>
    other.code === code &&
    variableOf(other.receiver) === variable &&
    canFollow(other, start) &&
    isKept(other.end) &&
    alwaysPrecedes(other, start);
  // Joining a thread shows that it is the one which other code has started.
  const isRestart = java.callsNamed('join', 'interrupt').some(precedes);
  const earlier = isBornRunning
    ? value
    : all.find(
        (other) => precedes(other) || (isRestart && other.code !== code && variableOf(other.receiver) === variable),
      );
  const around = ancestorsInCode(start);
  const loop = around.find(({ kind }) => /^(loop|if|case|catch)$/.test(kind));
  const isRepeated =
    loop?.kind === 'loop' &&
    !!variable &&
    !contains(loop, variable) &&
    isKept(loop.start) &&
    !changes.some((change) => contains(loop, change)) &&
    (turnsOf(java, loop) ?? 2) > 1 &&
    find(loop, 'break').length + find(loop, 'return').length === 0;
  if (!earlier && !isRepeated) return undefined;
  return {
    at: start,
    severity: earlier ? 'error' : undefined,
    message: `${quoteReceiver(java, start)} is started ${earlier ? 'a second time' : 'on each turn of the loop'}, which throws IllegalThreadStateException. Make a new thread for each run.`,
    related: earlier ? [{ at: earlier, message: 'It is first started here' }] : [],
  };
}

/** The thread is started where it is made, and again wherever it ends up: in a field, a list or a caller. */
function startedWhenMade(java: JavaFile, creation: New | Call): Problem | undefined {
  const { calls, holders } = fateOf(java, creation);
  const starts = calls.filter(({ name }) => name === 'start');
  const block = statementOf(creation)?.parent;
  const first = starts.find((start) => start.start > creation.start && statementOf(start)?.parent === block);
  if (!first || holders.some((holder) => holder.role === 'parameter' || java.values.assignedTo(holder).length > 1))
    return undefined;
  const again = starts.find((start) => {
    const isPicked =
      start.receiver?.kind === 'index' || (start.receiver?.kind === 'call' && !java.calls.target(start.receiver));
    const isOpen =
      factsAt(java, start).every(({ branch }) => branch.kind === 'loop') && catchesAround(start).length === 0;
    return start !== first && !isPicked && isOpen && (start.code !== first.code || start.start > first.end);
  });
  return (
    again && {
      at: again,
      message: 'This thread was started when it was made, so starting it again throws IllegalThreadStateException.',
      related: [{ at: first, message: 'It is first started here' }],
    }
  );
}
