// The file's tasks as a test sees them: also those that reach their thread through a helper, and later stages of futures.
import type { Call, Code, Expr, MethodRef, Variable } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import type { Task } from '../../java/threads';
import { variableOf } from '../../java/tree';
import { perFile } from './perFile';

export interface Work extends Task {
  /** The call of the helper that is given the task. `site` is then inside the helper. */
  through?: Call;
  /** One of several that the site hands over in a loop, so that the loop's turns are not this task's. */
  isOneOfGroup?: boolean;
}

const STAGES = ['thenAccept', 'thenApply', 'thenRun', 'whenComplete', 'handle'];

export const workIn = perFile((java): Work[] => java.threads.tasks.flatMap((task) => [task, ...handedIn(java, task)]));

/** These run on whichever thread completes the stage before, and keep their failure just as a task does. */
export const laterStages = perFile((java): Work[] =>
  java.callsNamed(...STAGES).flatMap((site) => {
    const [argument] = site.args;
    const isStage = argument && java.types.receiverIsA(site, 'CompletionStage');
    return isStage ? { site, via: 'future', argument, code: java.threads.codeOf(argument), repeated: false } : [];
  }),
);

/** The work that makes this call, or that is this method reference. */
export function workDoing(java: JavaFile, use: Call | MethodRef): Work[] {
  if (use.kind === 'method-ref')
    return workIn(java).filter(({ argument }) => argument && java.values.of(argument) === use);
  return workIn(java).filter(({ code }) => code && java.threads.runBy(code).has(use.code as Code));
}

function handedIn(java: JavaFile, task: Task): Work[] {
  const variable = variableOf(task.argument);
  const group = variable?.parent?.kind === 'loop' ? variable.parent.iterable : undefined;
  const parameter = group ? variableOf(group) : variable;
  const given: [Expr, Call | undefined][] =
    parameter?.role === 'parameter' ? argumentsFor(java, parameter) : group ? [[group, undefined]] : [];
  return given.flatMap(([value, through]) =>
    (group ? itemsOf(java, value) : [value]).map((argument) => ({
      ...task,
      argument,
      code: java.threads.codeOf(argument),
      through,
      isOneOfGroup: !!group,
    })),
  );
}

function argumentsFor(java: JavaFile, parameter: Variable): [Expr, Call][] {
  const method = parameter.parent;
  if (method?.kind !== 'method') return [];
  const index = method.parameters.indexOf(parameter);
  const end = method.isVarargs && index === method.parameters.length - 1 ? Infinity : index + 1;
  return java.calls
    .callersOf(method)
    .flatMap((call) =>
      call.kind === 'call' ? call.args.slice(index, end).map((each): [Expr, Call] => [each, call]) : [],
    );
}

function itemsOf(java: JavaFile, group: Expr): Expr[] {
  const value = java.values.throughLocals(group);
  if (value.kind === 'new-array') return value.items;
  return value.kind === 'call' && /^(of|asList)$/.test(value.name) ? value.args : [group];
}
