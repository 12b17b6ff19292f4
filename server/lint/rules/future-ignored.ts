import type { Call, Expr } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { isResultIgnored, returnedValues } from '../../java/tree';
import { replace } from '../edits';
import type { Fix, Rule } from '../rule';
import { firstThrower } from '../support/throwing';

const ON_EXECUTOR = ['submit', 'schedule', 'scheduleAtFixedRate', 'scheduleWithFixedDelay'];
const STAGES = ['thenApply', 'thenAccept', 'thenRun', 'thenCompose', 'thenCombine'];
const ON_FUTURE = ['runAsync', 'supplyAsync', ...STAGES, ...STAGES.map((stage) => `${stage}Async`)];

export const futureIgnored: Rule = {
  id: 'future-ignored',
  severity: 'info',
  summary: 'A future is dropped, and its failure with it.',
  check(java, report) {
    const { types } = java;
    const dropped = (names: string[]) =>
      java.callsNamed(...names).filter((call) => isResultIgnored(call) && call.args.length > 0);
    const submitted = dropped(ON_EXECUTOR).filter((call) => types.receiverIsA(call, 'ExecutorService'));
    const chained = dropped(ON_FUTURE).filter(
      (call) => types.isStaticCall(call, 'CompletableFuture') || types.receiverIsA(call, 'CompletionStage'),
    );
    for (const call of [...submitted, ...chained]) {
      if (!mayFail(java, call)) continue;
      const isPeriodic = call.name.includes('Fixed');
      report({
        at: call.nameSpan,
        message: `The future from \`${call.name}\` is dropped. If the task throws, nobody sees the exception${isPeriodic ? ', and the task never runs again' : ''}. Read the future, or handle failure in the task.`,
        fixes: [useExecute(java, call)],
      });
    }
  },
};

function mayFail(java: JavaFile, call: Call): boolean {
  const earlier = call.receiver;
  const code =
    java.threads.tasks.find(({ site }) => site === call)?.code ?? call.args.find((each) => each.kind === 'lambda');
  const isChained = earlier?.kind === 'call' && ON_FUTURE.includes(earlier.name);
  return !code?.body || firstThrower(java, code.body) !== undefined || (isChained && mayFail(java, earlier));
}

function useExecute(java: JavaFile, { name, nameSpan, args }: Call): Fix | undefined {
  const [task] = args;
  return name === 'submit' && task && args.length === 1 && isRunnable(java, task)
    ? { title: 'Call execute', edits: [replace(nameSpan, 'execute')] }
    : undefined;
}

/** A lambda that gives a value, or that cannot end, is taken as a `Callable`, and may throw checked exceptions. */
function isRunnable(java: JavaFile, task: Expr): boolean {
  if (task.kind !== 'lambda') return java.types.isA(task, 'Runnable');
  const last = task.body.kind === 'block' ? task.body.statements.at(-1) : undefined;
  return returnedValues(task).length === 0 && last?.kind === 'expression';
}
