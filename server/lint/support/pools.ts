// The thread pools that a file makes, and their sizes.
import type { Call, Expr, New } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { enclosingType, variableOf } from '../../java/tree';
import { fateOf, isCalled } from './fate';
import { originOf } from './origins';
import { perFile } from './perFile';

export interface Pool {
  creation: Call | New;
  form: 'fixed' | 'single' | 'scheduled' | 'custom' | 'growing';
  /** As written. A fixed or scheduled pool has only `core`. */
  core?: Expr;
  max?: Expr;
  hasUnboundedQueue: boolean;
}

const FACTORIES: Record<string, Pool['form']> = {
  newFixedThreadPool: 'fixed',
  newSingleThreadExecutor: 'single',
  newSingleThreadScheduledExecutor: 'single',
  newScheduledThreadPool: 'scheduled',
  newCachedThreadPool: 'growing',
  newWorkStealingPool: 'growing',
  newVirtualThreadPerTaskExecutor: 'growing',
  newThreadPerTaskExecutor: 'growing',
};

export const poolsIn = perFile((java): Pool[] => {
  const fromFactories = Object.entries(FACTORIES).flatMap(([name, form]) =>
    java
      .callsNamed(name)
      .filter((call) => java.types.isStaticCall(call, 'Executors'))
      .map((creation) => ({
        creation,
        form,
        core: form === 'single' ? undefined : creation.args[0],
        hasUnboundedQueue: form !== 'growing',
      })),
  );
  const constructed = [...java.all('new'), ...java.callsNamed('super')].flatMap((creation): Pool | [] => {
    const written = creation.kind === 'new' ? creation.type : enclosingType(creation)?.superclass;
    const name =
      written && /(PoolExecutor|ForkJoinPool)$/.test(written.name)
        ? java.types.resolve(written, creation)?.library
        : undefined;
    const [core, max, , , queue] = creation.args;
    if (name === 'ThreadPoolExecutor')
      return { creation, form: 'custom', core, max, hasUnboundedQueue: isUnbounded(java, queue) };
    if (name === 'ScheduledThreadPoolExecutor') return { creation, form: 'scheduled', core, hasUnboundedQueue: true };
    if (name !== 'ForkJoinPool') return [];
    const parallelism = java.calls.target(creation)?.modifiers.includes('private') ? undefined : core;
    return { creation, form: 'growing', max: parallelism, hasUnboundedQueue: false };
  });
  return [...fromFactories, ...constructed];
});

function isUnbounded(java: JavaFile, queue: Expr | undefined): boolean {
  const made = queue && originOf(java, queue);
  if (made?.kind !== 'new' || made.body) return false;
  const name = java.types.of(made)?.library ?? '';
  if (/^(PriorityBlockingQueue|LinkedTransferQueue|DelayQueue)$/.test(name)) return true;
  const [capacity] = made.args;
  return (
    /^LinkedBlocking(Queue|Deque)$/.test(name) &&
    (!capacity || /\bMAX_VALUE$/.test(java.source(java.values.of(capacity))))
  );
}

/** The most threads that the pool can have, where that is constant and nothing resizes it. */
export function capacityOf(java: JavaFile, { form, core, max, hasUnboundedQueue }: Pool): number | undefined {
  if (form === 'single') return 1;
  if (form === 'growing') return undefined;
  const limit = hasUnboundedQueue ? core : max;
  const size =
    !limit || java.callsNamed('setCorePoolSize', 'setMaximumPoolSize').length > 0
      ? undefined
      : java.values.integer(limit);
  return size === undefined ? undefined : Math.max(1, size);
}

/** The pool that an executor is, or hands its tasks to. */
export function poolBehind(java: JavaFile, executor: Expr | undefined): Pool | undefined {
  const made = executor && originOf(java, executor);
  if (made?.kind === 'new' && made.type.name.endsWith('ExecutorCompletionService')) {
    const inner = made.args[0] && originOf(java, made.args[0]);
    return poolsIn(java).find(({ creation }) => creation === inner);
  }
  return poolsIn(java).find(({ creation }) => creation === made);
}

export function isCoreResized(java: JavaFile, { creation }: Pool): boolean {
  const resizes = java.callsNamed('setCorePoolSize');
  const isOnOther = ({ receiver }: Call) => variableOf(receiver)?.role === 'parameter' || !!poolBehind(java, receiver);
  return resizes.length > 0 && (!resizes.every(isOnOther) || isCalled(fateOf(java, creation), /^setCorePoolSize$/));
}
