import type { Call, Expr, Synchronized } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { ancestorsInCode, contains, has, variableOf } from '../../java/tree';
import { indentAt, insert, layOut, replace, startsLine } from '../edits';
import type { Edit, Fix, Rule } from '../rule';
import { withDoubt } from '../state/doubt';
import { inLargerCode } from '../state/harm';
import { signallings } from '../support/waits';
import { quote } from '../support/wording';

/** Each type with the methods that were probably meant. */
const OWN_METHODS = {
  Lock: '`lock` and `unlock`',
  ReadWriteLock: '`readLock` and `writeLock`',
  StampedLock: '`readLock` and `writeLock`',
  Condition: '`await` and `signal`',
  CountDownLatch: '`await` and `countDown`',
  Semaphore: '`acquire` and `release`',
  CyclicBarrier: '`await`',
  Phaser: '`arrive` and `awaitAdvance`',
};
const ON_CONDITION: Record<string, string> = { wait: 'await', notify: 'signal', notifyAll: 'signalAll' };

export const monitorOnConcurrentObject: Rule = {
  id: 'monitor-on-concurrent-object',
  severity: 'warning',
  summary: '`synchronized`, `wait` or `notify` is used on a `Lock`, a `Condition` or a latch.',
  supersedes: [
    'wait-notify-without-monitor',
    'wait-not-in-loop',
    'wait-holding-two-locks',
    'inconsistent-locking',
    'guarded-by-violation',
    'notify-one',
  ],
  check(java, report) {
    const explain = (object: Expr) => {
      const row =
        object.kind === 'this' ? undefined : Object.entries(OWN_METHODS).find(([type]) => java.types.isA(object, type));
      return (
        row &&
        `${quote(java, object)} is a ${row[0]}, whose monitor has nothing to do with its own methods. Use ${row[1]}.`
      );
    };
    for (const block of java.all('synchronized')) {
      const message = explain(block.monitor);
      if (!message) continue;
      const problem = { at: block.monitor, covers: [block], message, fixes: [useLockMethods(java, block.monitor)] };
      const isMutex =
        java.types.isA(block.monitor, 'CountDownLatch') &&
        !signallings(java).some(({ call, on }) => on === 'monitor' && contains(block, call));
      report(
        withDoubt(
          problem,
          inLargerCode(java, block, () => (isMutex ? 'it may only serve as a lock of its own' : undefined)),
        ),
      );
    }
    for (const { call, on, queue } of signallings(java)) {
      const message = on === 'monitor' && call.receiver && explain(call.receiver);
      const isInBlock = ancestorsInCode(call).some(
        (outer) => outer.kind === 'synchronized' && java.values.identity(outer.monitor) === queue,
      );
      if (message && !isInBlock) report({ at: call, message, fixes: [renameCall(java, call)] });
    }
  },
};

function renameCall(java: JavaFile, call: Call): Fix | undefined {
  const fits =
    java.types.receiverIsA(call, 'Condition') ||
    (call.name === 'wait' && java.types.receiverIsA(call, 'CountDownLatch'));
  const name = ON_CONDITION[call.name];
  return fits && name && call.args.length === 0
    ? { title: `Call ${name}`, edits: [replace(call.nameSpan, name)] }
    : undefined;
}

/** All the blocks change at once, or the rest would no longer exclude the one that did. */
function useLockMethods(java: JavaFile, monitor: Expr): Fix | undefined {
  const field = variableOf(monitor);
  if (!field || !has(field, 'private') || !java.types.isA(java.types.of(field), 'Lock')) return undefined;
  if (signallings(java).some(({ call }) => variableOf(call.receiver) === field)) return undefined;
  const blocks = java.all('synchronized').filter((block) => variableOf(block.monitor) === field);
  if (blocks.some(({ parent }) => parent?.kind !== 'block')) return undefined;
  return {
    title: `Use ${field.name}.lock() and unlock()`,
    edits: blocks.flatMap((block) => asTryFinally(java, block)),
  };
}

function asTryFinally(java: JavaFile, { start, monitor, body }: Synchronized): Edit[] {
  const lock = java.source(monitor);
  const join = (lines: string[]) =>
    startsLine(java, start) ? layOut(java, indentAt(java, start), lines) : lines.map((line) => line.trim()).join(' ');
  return [
    replace({ start, end: body.start }, join([`${lock}.lock();`, 'try']) + ' '),
    insert(body.end, ` ${join(['finally {', `\t${lock}.unlock();`, '}'])}`),
  ];
}
