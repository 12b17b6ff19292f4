import type { Call } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { statementsAfter, storedIn, variableOf } from '../../java/tree';
import { replace } from '../edits';
import type { Problem, Rule } from '../rule';
import { isCoreResized, poolBehind, poolsIn, type Pool } from '../support/pools';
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
      ...java.callsNamed('setMaxPoolSize').map((call) => unboundedSpringPool(java, call)),
    ];
    for (const problem of problems) if (problem) report(problem);
  },
};

function impossibleSize(java: JavaFile, pool: Pool): Problem | undefined {
  const { form, core, max, creation } = pool;
  const [least, most] = [core, form === 'fixed' ? core : max].map((size) => size && java.values.integer(size));
  if (core && form === 'scheduled' && least === 0)
    return isCoreResized(java, pool) || isShutDownAtOnce(pool) ? undefined : { at: core, message: NO_CORE };
  const [at, cause] =
    least !== undefined && least < 0
      ? [core, `A pool cannot have ${least} threads`]
      : [max ?? core, most === undefined ? undefined : whyRefused(least ?? 0, most)];
  // A test of the pool may expect the exception.
  if (!at || !cause || (java.sharing.isInTest(creation) && creation.parent?.kind !== 'variable')) return undefined;
  return { at, severity: 'error', message: `${cause}, so this throws IllegalArgumentException.` };
}

/** Such a pool stands for "stopped", and never runs a task. */
function isShutDownAtOnce({ creation }: Pool): boolean {
  const holder = storedIn(creation);
  const [next] = statementsAfter(creation);
  const call = next?.kind === 'expression' ? next.expression : undefined;
  return (
    !!holder && call?.kind === 'call' && /^shutdown(Now)?$/.test(call.name) && variableOf(call.receiver) === holder
  );
}

function whyRefused(least: number, most: number): string | undefined {
  if (most < 1) return `A pool cannot have ${most} threads`;
  return most < least ? `The maximum of ${most} is below the core size of ${least}` : undefined;
}

function unreachableMaximum(java: JavaFile, pool: Pool): Problem | undefined {
  const { core, max, hasUnboundedQueue } = pool;
  if (!core || !max || !hasUnboundedQueue || isCoreResized(java, pool)) return undefined;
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
  const pool = poolBehind(java, call.receiver);
  const isScheduled = pool?.form === 'scheduled' || java.types.receiverIsA(call, 'ScheduledThreadPoolExecutor');
  const isShutDown = java
    .callsNamed('shutdown', 'shutdownNow')
    .some((end) => end.code === call.code && end.end < call.start);
  if (isShutDown) return undefined;
  if (call.name === 'setCorePoolSize') {
    const [least, most] = [call.args[0], pool?.form === 'fixed' ? pool.core : pool?.max].map(
      (size) => size && java.values.integer(size),
    );
    if (isScheduled) return least === 0 ? { at: call, message: NO_CORE } : undefined;
    const isMaximumFixed = java.callsNamed('setMaximumPoolSize').length === 0 && !java.sharing.isInTest(call);
    const cause = least !== undefined && most !== undefined && isMaximumFixed ? whyRefused(least, most) : undefined;
    return cause
      ? { at: call, message: `${cause}, so this throws IllegalArgumentException. Raise the maximum first.` }
      : undefined;
  }
  const setsCoreToo = java.callsNamed('setCorePoolSize').some(({ code }) => code === call.code);
  const core = (pool ?? poolBuiltHere(java, call))?.core;
  const isCoreSize = core && call.args[0] && java.source(core) === java.source(call.args[0]);
  if (setsCoreToo || isCoreSize || !(isScheduled || pool?.hasUnboundedQueue)) return undefined;
  return {
    at: call,
    message:
      "This pool's queue is unbounded, so it never grows past its core size and the maximum has no effect. Set the core size.",
  };
}

/** In a subclass's constructor, the pool is the one that `super(...)` has made. */
function poolBuiltHere(java: JavaFile, { receiver, code }: Call): Pool | undefined {
  if (receiver && receiver.kind !== 'this') return undefined;
  return poolsIn(java).find(
    ({ creation }) => creation.kind === 'call' && creation.name === 'super' && creation.code === code,
  );
}

/** Spring's executor has an unbounded queue unless it is given a capacity. */
function unboundedSpringPool(java: JavaFile, call: Call): Problem | undefined {
  const {
    receiver,
    args: [max],
  } = call;
  if (
    !receiver ||
    !max ||
    java.values.of(receiver).kind !== 'new' ||
    !java.types.isA(receiver, 'ThreadPoolTaskExecutor')
  )
    return undefined;
  const cores = java.callsNamed('setCorePoolSize').flatMap(({ args }) => args.map((size) => java.source(size)));
  const isFixed = cores.includes(java.source(max)) || java.values.integer(max) === 1;
  if (isFixed || java.callsNamed('setQueueCapacity').length > 0 || java.sharing.isInTest(call)) return undefined;
  return {
    at: call,
    message:
      'With no `setQueueCapacity` the queue is unbounded, so the pool never grows past its core size and the maximum has no effect.',
  };
}
