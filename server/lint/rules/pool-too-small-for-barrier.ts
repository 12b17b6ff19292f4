import type { Call, MethodRef } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import type { Task } from '../../java/threads';
import { canFollow } from '../../java/tree';
import { replace } from '../edits';
import type { Problem, Rule } from '../rule';
import { threadsIn, total } from '../support/counting';
import { fateOf } from '../support/fate';
import { capacityOf, poolBehind, poolsIn, type Pool } from '../support/pools';
import { synchronizers, type Synchronizer } from '../support/synchronizers';
import { workDoing } from '../support/tasks';
import { plural } from '../support/wording';

type Use = Call | MethodRef;
type IsOnPool = (task: Task | undefined) => boolean;

export const poolTooSmallForBarrier: Rule = {
  id: 'pool-too-small-for-barrier',
  severity: 'warning',
  summary: 'Tasks wait for more peers than their pool has threads.',
  check(java, report) {
    for (const pool of poolsIn(java)) {
      const size = capacityOf(java, pool);
      if (size === undefined) continue;
      const isOnPool: IsOnPool = (task) => poolBehind(java, task?.executor) === pool;
      for (const synchronizer of synchronizers(java)) {
        const needed = threadsNeeded(java, synchronizer, isOnPool);
        if (needed > size) report(starved(java, pool, size, needed, synchronizer));
      }
      const wait = size === 1 ? waitForOwnPool(java, isOnPool) : undefined;
      if (wait)
        report({
          at: wait,
          message:
            'This task waits for another task of its own pool, whose only thread it occupies. The other task can never start.',
          related: [{ at: pool.creation, message: 'The pool is made here' }],
        });
    }
  },
};

/** How many of the pool's tasks must be running at once for the latch or barrier to open. */
function threadsNeeded(java: JavaFile, synchronizer: Synchronizer, isOnPool: IsOnPool): number {
  const { form, count, arrivals, waits } = synchronizer;
  const onPool = (use: Use) => workDoing(java, use).some(isOnPool);
  const elsewhere = synchronizer.runs(arrivals.filter((use) => !onPool(use)));
  const isShared = arrivals.some((use) => onPool(use) && !workDoing(java, use).every(isOnPool));
  if (!elsewhere || isShared || !arrivals.some(onPool)) return 0;
  if (form === 'barrier') return count - threadsIn(elsewhere);
  if (arrivals.filter(onPool).every((arrival) => staysAfter(java, arrival, synchronizer)))
    return count - total(elsewhere);
  // Tasks that wait were handed in ahead of all those that count down, and take the threads first.
  const first = Math.min(...arrivals.flatMap((use) => workDoing(java, use).map(({ site }) => site.start)));
  const ahead = synchronizer
    .runs(waits.filter(onPool))
    ?.filter(
      ({ task, isExact }) =>
        isExact &&
        task &&
        task.site.start < first &&
        task.site.code === arrivals.flatMap((use) => workDoing(java, use))[0]?.site.code &&
        !task.repeated,
    );
  return elsewhere.length === 0 && ahead?.length ? threadsIn(ahead) + 1 : 0;
}

/** Whether a task that has counted down keeps its thread until the latch opens: by waiting for it, or for a gate behind it. */
function staysAfter(java: JavaFile, arrival: Use, latch: Synchronizer): boolean {
  const follows = (earlier: Use, later: Use) => earlier.code === later.code && canFollow(earlier, later);
  const isBehind = (gate: Synchronizer) =>
    gate.form === 'latch' &&
    gate.arrivals.length > 0 &&
    gate.arrivals.every((opening) => latch.waits.some((wait) => follows(wait, opening)));
  const gates = synchronizers(java).filter((other) => other === latch || isBehind(other));
  const isOnce = latch.runs([arrival])?.every(({ timesEach }) => timesEach === 1) ?? true;
  return arrival.kind === 'call' && isOnce && gates.some(({ waits }) => waits.some((wait) => follows(arrival, wait)));
}

function waitForOwnPool(java: JavaFile, isOnPool: IsOnPool): Use | undefined {
  const isOnlyOnPool = ({ code }: Use | Task['site']) =>
    !!code && java.threads.tasks.some((task) => task.code === code && isOnPool(task));
  return java.threads.tasks
    .filter((task) => isOnPool(task) && isOnlyOnPool(task.site))
    .flatMap(({ site }) =>
      fateOf(java, site).calls.filter((use) => /^(get|join)$/.test(use.name) && use.code === site.code),
    )[0];
}

function starved(
  java: JavaFile,
  { creation, core, form }: Pool,
  size: number,
  needed: number,
  { name, waits }: Synchronizer,
): Problem {
  const canResize = form === 'fixed' && core?.kind === 'literal';
  return {
    at: form === 'fixed' && core ? core : creation,
    message: `The pool has ${plural(size, 'thread')}, and ${needed} of its tasks must be running at once for \`${name}\` to open. The rest stay in the queue while these wait.`,
    related: waits.filter((use) => workDoing(java, use).length > 0).map((at) => ({ at, message: 'Tasks wait here' })),
    fixes: [
      canResize ? { title: `Give the pool ${needed} threads`, edits: [replace(core, String(needed))] } : undefined,
    ],
  };
}
