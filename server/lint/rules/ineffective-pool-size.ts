import type { Call } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { replace } from '../edits';
import type { Problem, Rule } from '../rule';
import { poolsIn, type Pool } from '../support/pools';
import { quote } from '../support/wording';

const NO_CORE =
  'A scheduled pool never grows past its core size, so with 0 it has one thread at most, which comes and goes. Give it at least 1.';

export const ineffectivePoolSize: Rule = {
  id: 'ineffective-pool-size',
  severity: 'warning',
  summary: "A pool's size cannot take effect as written.",
  check(java, report) {
    const problems = [
      ...poolsIn(java).map((pool) => impossibleSize(java, pool) ?? unreachableMaximum(java, pool)),
      ...java.callsNamed('setMaximumPoolSize', 'setCorePoolSize').map((call) => uselessResize(java, call)),
    ];
    for (const problem of problems) if (problem) report(problem);
  },
};

function impossibleSize(java: JavaFile, { form, core, max, creation }: Pool): Problem | undefined {
  const [least, most] = [core, form === 'fixed' ? core : max].map((size) => size && java.values.integer(size));
  if (!core || form === 'growing') return undefined;
  const isResized = java.callsNamed('setCorePoolSize').length > 0;
  if (form === 'scheduled') return least === 0 && !isResized ? { at: core, message: NO_CORE } : undefined;
  // A test of the pool may expect the exception.
  if (
    most === undefined ||
    (most >= 1 && most >= (least ?? 0)) ||
    (java.sharing.isInTest(creation) && creation.parent?.kind !== 'variable')
  )
    return undefined;
  const cause =
    most < 1 ? `A pool cannot have ${most} threads` : `The maximum of ${most} is below the core size of ${least}`;
  return { at: max ?? core, severity: 'error', message: `${cause}, so this throws IllegalArgumentException.` };
}

function unreachableMaximum(java: JavaFile, { core, max, hasUnboundedQueue }: Pool): Problem | undefined {
  if (!core || !max || !hasUnboundedQueue || java.callsNamed('setCorePoolSize').length > 0) return undefined;
  const [least, most] = [core, max].map((size) => java.values.integer(size));
  const spellings = [core, max].map((size) => java.source(java.values.of(size)));
  const isSame = java.source(core) === java.source(max) || spellings[0] === spellings[1];
  if (isSame || (most !== undefined && most <= Math.max(1, least ?? 0))) return undefined;
  const isRepeatable = most !== undefined || max.kind === 'name';
  return {
    at: max,
    message: `The pool grows past ${quote(java, core)} only when its queue is full, and this queue is unbounded. It never reaches ${quote(java, max)} threads. Bound the queue, or raise the core size.`,
    fixes: [
      isRepeatable && (most ?? 0) < 10_000
        ? { title: 'Raise the core size to the maximum', edits: [replace(core, java.source(max))] }
        : undefined,
    ],
  };
}

function uselessResize(java: JavaFile, call: Call): Problem | undefined {
  const made = call.receiver && java.values.of(call.receiver);
  const pool = poolsIn(java).find(({ creation }) => creation === made);
  const isScheduled = pool?.form === 'scheduled' || java.types.receiverIsA(call, 'ScheduledThreadPoolExecutor');
  if (call.name === 'setCorePoolSize')
    return isScheduled && call.args[0] && java.values.integer(call.args[0]) === 0
      ? { at: call, message: NO_CORE }
      : undefined;
  const setsCoreToo = java.callsNamed('setCorePoolSize').some(({ code }) => code === call.code);
  if (setsCoreToo || !(isScheduled || pool?.hasUnboundedQueue)) return undefined;
  return {
    at: call,
    message:
      "This pool's queue is unbounded, so it never grows past its core size and the maximum has no effect. Set the core size.",
  };
}
