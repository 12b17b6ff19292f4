// Which code is handed to another thread, and when a lambda runs.
import type { Call, Code, Expr, Lambda, Method, MethodRef, New, Node, TypeDecl, Variable } from './ast';
import type { JavaFile } from './file';
import { append, cached, memoize, once } from './memo';
import { ancestorsInCode, variableOf, withoutCasts } from './tree';

export interface Task {
  /** Where the code is handed over: `new Thread(...)`, `submit(...)`, a parallel stream's step. */
  site: Call | New;
  via: 'thread' | 'executor' | 'timer' | 'future' | 'parallel-stream';
  /** The expression handed over. Absent for a subclass of `Thread`. */
  argument?: Expr;
  /** What runs, where that is known. It may be a method of another file, which has no body. */
  code?: Code;
  /** The executor or timer. */
  executor?: Expr;
  /** Whether the site hands it over many times: in a loop, or in parallel. */
  repeated: boolean;
}

/** `now` is before the call that it is passed to returns. `unknown` is passed to a method that we know nothing of. */
export type Timing = 'now' | 'thread' | 'stored' | 'unknown';

const SUBMITS = ['execute', 'submit', 'schedule', 'scheduleAtFixedRate', 'scheduleWithFixedDelay'];
const ASYNC_STEPS = [
  ...['run', 'supply', 'thenApply', 'thenAccept', 'thenRun', 'thenCompose', 'thenCombine', 'handle', 'whenComplete'],
].map((step) => `${step}Async`);
const STREAM_STEPS = [
  ...['forEach', 'map', 'mapToInt', 'mapToLong', 'mapToDouble', 'mapToObj', 'flatMap', 'filter', 'peek', 'reduce'],
  ...['anyMatch', 'allMatch', 'noneMatch'],
];
const RUNS_AT_ONCE = new Set([
  ...STREAM_STEPS,
  ...['forEachOrdered', 'forEachRemaining', 'collect', 'toMap', 'groupingBy', 'sorted', 'sort', 'min', 'max'],
  ...['compute', 'computeIfAbsent', 'computeIfPresent', 'merge', 'removeIf', 'replaceAll', 'setAll'],
  ...['ifPresent', 'ifPresentOrElse', 'orElseGet', 'orElseThrow', 'requireNonNullElseGet', 'doPrivileged'],
  ...['updateAndGet', 'getAndUpdate', 'accumulateAndGet', 'getAndAccumulate'],
  ...['assertThrows', 'assertDoesNotThrow', 'assertAll', 'assertTimeout', 'assertThatThrownBy', 'assertThatCode'],
]);
const STORES = /^(add|put|offer|push|set|register|subscribe|on[A-Z]|then[A-Z]|whenComplete|withInitial|invokeLater)/;
const ENTRY_POINTS = ['run', 'call', 'compute', 'get', 'accept'];

export class Threads {
  constructor(private readonly java: JavaFile) {}

  get tasks(): Task[] {
    return this.findTasks();
  }

  /** The tasks that run this code, directly or through calls in this file. */
  reaching(code: Code): Task[] {
    return this.tasksByCode().get(code) ?? [];
  }

  readonly timing = memoize(
    (lambda: Lambda | MethodRef): Timing => {
      if (this.tasks.some(({ argument }) => argument && this.taskValue(argument) === lambda)) return 'thread';
      return this.timingOfValue(lambda);
    },
    (): Timing => 'unknown',
  );

  /** The code in which a node effectively runs: its method, or the nearest lambda that does not run at once. */
  runnerOf(node: Node): Code | undefined {
    let { code } = node;
    while (code?.kind === 'lambda' && this.timing(code) === 'now') code = code.code;
    return code;
  }

  /** The places where a method of this file calls the function that it is passed. */
  invocationsOf(argument: Expr): Call[] {
    const parameter = this.parameterFor(argument);
    return parameter ? this.java.accesses.of(parameter).flatMap(({ call }) => (call?.kind === 'call' ? call : [])) : [];
  }

  private parameterFor(argument: Expr): Variable | undefined {
    const call = argument.parent;
    if (call?.kind !== 'call' && call?.kind !== 'new') return undefined;
    const target = this.java.calls.target(call);
    return target?.body && target.parameters[call.args.indexOf(argument)];
  }

  private timingOfValue(value: Expr): Timing {
    const { parent } = value;
    if (parent?.kind === 'cast' || parent?.kind === 'ternary') return this.timingOfValue(parent);
    if (parent?.kind === 'variable') return parent.role === 'local' ? this.timingOfVariable(parent) : 'stored';
    if (parent?.kind !== 'call' && parent?.kind !== 'new') return 'stored';
    if (parent.kind === 'call' && parent.receiver === value)
      return value.code === variableOf(value)?.code ? 'now' : 'unknown';
    if (this.tasks.some(({ argument }) => argument === value)) return 'thread';
    const parameter = this.parameterFor(value);
    if (parameter) return this.timingOfVariable(parameter);
    if (parent.kind === 'new') return 'stored';
    if (RUNS_AT_ONCE.has(parent.name)) return 'now';
    return STORES.test(parent.name) || SUBMITS.includes(parent.name) ? 'stored' : 'unknown';
  }

  private readonly timingOfVariable = memoize(
    (variable: Variable): Timing => {
      const uses = this.java.referencesTo(variable).filter(({ parent }) => parent?.kind !== 'binary');
      const timings = uses.map((use) => this.timingOfValue(use));
      return (['thread', 'stored', 'unknown'] as const).find((timing) => timings.includes(timing)) ?? 'now';
    },
    (): Timing => 'unknown',
  );

  private readonly findTasks = once((): Task[] => {
    const { java } = this;
    const { types } = java;
    const tasks: Task[] = [];
    const add = (site: Call | New, via: Task['via'], argument: Expr | undefined, executor?: Expr) => {
      const code = this.codeOf(argument ?? site);
      tasks.push({ site, via, argument, code, executor, repeated: via === 'parallel-stream' || isRepeated(site) });
    };
    for (const site of java.all('new')) {
      const type = types.of(site);
      if (!types.isA(type, 'Thread')) continue;
      const argument = type?.library || !this.codeOf(site) ? site.args.find((each) => this.mayBeTask(each)) : undefined;
      if (argument || !type?.library) add(site, 'thread', argument);
    }
    for (const site of java.callsNamed('start', 'unstarted', 'startVirtualThread', 'newThread')) {
      const isBuilder = site.receiver && /\bof(Virtual|Platform)\(/.test(java.source(java.values.of(site.receiver)));
      const makesThread = isBuilder || types.isStaticCall(site, 'Thread') || types.receiverIsA(site, 'ThreadFactory');
      if (site.args.length === 1 && makesThread) add(site, 'thread', site.args[0]);
    }
    for (const site of java.callsNamed(...SUBMITS, 'fork')) {
      const { receiver, args } = site;
      if (!args[0]) continue;
      if (types.receiverIsA(site, 'Timer')) add(site, 'timer', args[0], receiver);
      else if (types.receiverIsA(site, 'Executor', 'CompletionService', 'StructuredTaskScope'))
        add(site, 'executor', args[0], receiver);
    }
    for (const site of java.callsNamed('invokeAll', 'invokeAny')) {
      if (!site.args[0] || !types.receiverIsA(site, 'ExecutorService')) continue;
      for (const [argument, repeated] of this.elementsOf(site.args[0])) {
        tasks.push({ site, via: 'executor', argument, code: this.codeOf(argument), executor: site.receiver, repeated });
      }
    }
    for (const site of java.callsNamed(...ASYNC_STEPS)) {
      if (!types.isStaticCall(site, 'CompletableFuture') && !types.receiverIsA(site, 'CompletionStage')) continue;
      const position = site.name === 'thenCombineAsync' ? 1 : 0;
      if (site.args[position]) add(site, 'future', site.args[position], site.args[position + 1]);
    }
    if (java.callsNamed('parallel', 'parallelStream').length > 0) {
      for (const site of java.callsNamed(...STREAM_STEPS)) {
        if (site.args.length > 0 && this.isParallel(site.receiver)) add(site, 'parallel-stream', site.args.at(-1));
      }
    }
    return tasks.sort((one, other) => one.site.start - other.site.start);
  });

  private mayBeTask(argument: Expr): boolean {
    const type = this.java.types.of(argument);
    return !type || this.java.types.isA(type, 'Runnable') || (type.decl !== undefined && !type.library);
  }

  /** The tasks in a collection, each with whether it is there many times. */
  private elementsOf(collection: Expr): [Expr, boolean][] {
    const value = this.java.values.throughLocals(collection);
    const variable = variableOf(collection);
    const added = (variable ? this.java.accesses.of(variable) : []).flatMap(({ call }): [Expr, boolean][] =>
      call?.kind === 'call' && call.name === 'add' && call.args[0] ? [[call.args[0], isRepeated(call)]] : [],
    );
    if (value.kind !== 'call') return added;
    if (value.name === 'nCopies') return value.args.slice(1).map((task) => [task, true]);
    return value.name === 'of' || value.name === 'asList' ? value.args.map((task) => [task, false]) : added;
  }

  private isParallel(stream: Expr | undefined): boolean {
    const step = stream && this.java.values.throughLocals(stream);
    if (step?.kind !== 'call' || /^(sequential|stream|collect|to[A-Z]\w*)$/.test(step.name)) return false;
    return step.name === 'parallel' || step.name === 'parallelStream' || this.isParallel(step.receiver);
  }

  /** The lambda, method reference or object behind an argument, looking into a `FutureTask`. */
  readonly taskValue = cached((argument: Expr): Expr => {
    const value = this.java.values.of(argument);
    const isWrapper = value.kind === 'new' && !value.body && this.java.types.of(value)?.library === 'FutureTask';
    return isWrapper && value.args[0] ? this.java.values.of(value.args[0]) : value;
  });

  /** What runs when the value is used as a task. */
  codeOf(argument: Expr): Code | undefined {
    const value = this.taskValue(withoutCasts(argument));
    if (value.kind === 'lambda') return value;
    if (value.kind === 'method-ref') return this.java.calls.target(value);
    const decl = this.java.types.actual(value)?.decl;
    return decl && this.entryPointOf(decl);
  }

  /** The method that a thread or executor calls on an object of this type. */
  entryPointOf(type: TypeDecl): Method | undefined {
    for (const name of ENTRY_POINTS) {
      const method = this.java.types
        .methodsOf(type, name)
        .find(({ parameters }) => parameters.length === (name === 'accept' ? 1 : 0));
      if (method)
        return method.owner.form === 'interface' || method.owner.qualifiedName === 'java.lang.Thread'
          ? undefined
          : method;
    }
    return undefined;
  }

  /** The code, and all in this file that it runs on its own thread. */
  readonly runBy = cached((start: Code): Set<Code> => {
    const { calls } = this.java;
    const reached = new Set([start]);
    for (const code of reached) {
      for (const lambda of this.lambdasByCode().get(code) ?? []) if (this.timing(lambda) === 'now') reached.add(lambda);
      for (const invocation of calls.in(code)) {
        if (invocation.code !== code || (invocation.kind === 'method-ref' && this.timing(invocation) !== 'now'))
          continue;
        const target = calls.target(invocation);
        if (target?.body) reached.add(target);
      }
    }
    return reached;
  });

  private readonly lambdasByCode = once(() => {
    const lambdas = new Map<Code | undefined, Lambda[]>();
    for (const lambda of this.java.all('lambda')) append(lambdas, lambda.code, lambda);
    return lambdas;
  });

  private readonly tasksByCode = once(() => {
    const tasks = new Map<Code, Task[]>();
    for (const task of this.tasks) for (const code of task.code ? this.runBy(task.code) : []) append(tasks, code, task);
    return tasks;
  });
}

/** Whether the node is in a loop, or in a lambda that a collection or stream calls for each element. */
export function isRepeated(node: Node): boolean {
  if (ancestorsInCode(node).some(({ kind }) => kind === 'loop')) return true;
  const call = node.code?.kind === 'lambda' ? node.code.parent : undefined;
  return call?.kind === 'call' && (STREAM_STEPS.includes(call.name) || call.name === 'generate');
}
