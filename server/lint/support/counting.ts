// How often a piece of code runs, where loops and task counts are constant.
import type { Call, Code, Expr, Lambda, Loop, MethodRef, Node, Variable } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { ancestorsInCode, contains, find, statementsOf, storedIn, variableOf } from '../../java/tree';
import { isSetUp, isTest } from '../../tests/frameworks';
import { workIn, type Work } from './tasks';

/** One way in which a node is reached. */
export interface Runs {
  /** The task on whose threads it runs. Absent for the thread that the count starts from. */
  task?: Work;
  threads: number;
  timesEach: number;
  /** False when a branch or an early exit can make it fewer. */
  isExact: boolean;
}

const MAX_DEPTH = 6;

export function total(runs: Runs[]): number {
  return runs.reduce((sum, { threads, timesEach }) => sum + threads * timesEach, 0);
}

/** How often the call is made for each time that `origin` is reached. Absent when that cannot be told. */
export function runsOf(java: JavaFile, call: Call | MethodRef, origin: Node): Runs[] | undefined {
  const counter = new Counter(java, origin);
  return call.kind === 'call' ? counter.ofNode(call, 0) : counter.ofFunction(call, 0);
}

/** Joins counts, of which none may be unknown. */
export function allKnown(counts: (Runs[] | undefined)[]): Runs[] | undefined {
  return counts.every((each) => each !== undefined) ? counts.flat() : undefined;
}

class Counter {
  constructor(
    private readonly java: JavaFile,
    private readonly origin: Node,
  ) {}

  ofNode(node: Node, depth: number): Runs[] | undefined {
    const { code } = node;
    if (!code || depth > MAX_DEPTH) return undefined;
    const between = ancestorsInCode(node).filter((outer) => !contains(outer, this.origin));
    const loops = between.filter((outer): outer is Loop => outer.kind === 'loop');
    const times = loops.reduce((product, loop) => product * (turnsOf(this.java, loop) ?? NaN), 1);
    const branches = between.some(({ kind }) => /^(if|ternary|case|catch|binary)$/.test(kind));
    const exits = (['return', 'break', 'continue'] as const).flatMap((kind): Node[] => find(code, kind));
    const isExact =
      !branches && !exits.some((exit) => exit.end <= node.start || loops.some((loop) => contains(loop, exit)));
    const outer =
      code === this.origin.code ? [{ threads: 1, timesEach: 1, isExact: true }] : this.ofCode(code, depth + 1);
    if (Number.isNaN(times) && outer?.length !== 0) return undefined;
    return outer?.map((runs) => ({ ...runs, timesEach: runs.timesEach * times, isExact: runs.isExact && isExact }));
  }

  private ofCode(code: Code, depth: number): Runs[] | undefined {
    if (code.kind === 'lambda') return this.ofFunction(code, depth);
    // Each test runs without the others.
    if (isTest(code)) return [];
    if (isSetUp(code)) return undefined;
    const tasks = workIn(this.java).filter((task) => task.code === code);
    const callers = this.java.calls.callersOf(code).filter((call) => !tasks.some(({ argument }) => argument === call));
    const isHandedOut = code.owner.form === 'anonymous' && !this.goesOnlyTo(code.owner.parent, tasks);
    if (tasks.length + callers.length === 0 || isHandedOut) return undefined;
    return allKnown([
      ...tasks.map((task) => this.ofTask(task, depth)),
      ...callers.map((call) =>
        call.kind === 'method-ref' ? this.ofFunction(call, depth + 1) : this.ofNode(call, depth),
      ),
    ]);
  }

  ofFunction(fn: Lambda | MethodRef, depth: number): Runs[] | undefined {
    const { java } = this;
    const call = fn.parent;
    const stream = call?.kind === 'call' ? visitedBy(java, call, fn) : undefined;
    if (call && stream) {
      const size = sizeOf(java, stream);
      return size === undefined
        ? undefined
        : this.ofNode(call, depth + 1)?.map((runs) => ({ ...runs, timesEach: runs.timesEach * size }));
    }
    const unwrapped = (argument: Expr) => {
      const value = java.values.of(argument);
      return value.kind === 'new' && value.args[0] && java.types.isA(value, 'FutureTask')
        ? java.values.of(value.args[0])
        : value;
    };
    const tasks = workIn(java).filter(({ argument }) => argument && unwrapped(argument) === fn);
    return tasks.length > 0 && this.goesOnlyTo(fn, tasks)
      ? allKnown(tasks.map((task) => this.ofTask(task, depth)))
      : undefined;
  }

  private goesOnlyTo(value: Node | undefined, tasks: Work[]): boolean {
    const holder = value?.parent;
    if (holder?.kind !== 'variable' || tasks.some(({ site }) => site === value)) return true;
    return this.java.referencesTo(holder).every((use) => tasks.some(({ argument }) => argument === use));
  }

  private ofTask(task: Work, depth: number): Runs[] | undefined {
    const { site, argument, via } = task;
    if (
      via === 'parallel-stream' ||
      via === 'timer' ||
      (site.kind === 'call' && /FixedRate|FixedDelay|invokeAny/.test(site.name))
    )
      return undefined;
    if (task.isOneOfGroup) return undefined;
    if (task.through) return this.ofHelperCall(task, task.through, depth);
    const holder = argument?.parent;
    const isListed = site.kind === 'call' && site.name === 'invokeAll' && holder?.kind === 'call';
    const copies =
      isListed && holder.name === 'nCopies' ? holder.args[0] && this.java.values.integer(holder.args[0]) : 1;
    if (copies === undefined) return undefined;
    return this.ofNode(isListed ? holder : site, depth + 1)?.map((runs) => ({
      task,
      threads: runs.threads * runs.timesEach * copies,
      timesEach: 1,
      isExact: runs.isExact,
    }));
  }

  private ofHelperCall(task: Work, call: Call, depth: number): Runs[] | undefined {
    const start = task.site.code?.body;
    const isDirect = start && this.java.calls.target(call) === task.site.code;
    const [each] =
      (isDirect && new Counter(this.java, { ...start, end: start.start }).ofNode(task.site, depth + 1)) || [];
    return (
      each &&
      this.ofNode(call, depth + 1)?.map((runs) => ({
        task,
        threads: runs.threads * runs.timesEach * each.timesEach,
        timesEach: 1,
        isExact: runs.isExact && each.isExact,
      }))
    );
  }
}

/** The group or stream for each of whose elements the call runs the function once. */
function visitedBy(java: JavaFile, call: Call, fn: Lambda | MethodRef): Expr | undefined {
  const next = call.parent?.kind === 'call' && call.parent.receiver === call ? call.parent : undefined;
  if (call.name === 'generate') return next?.name === 'limit' ? next : undefined;
  const isDrained = /^map(ToObj)?$/.test(call.name) && /^(forEach|toList|toArray|collect)$/.test(next?.name ?? '');
  return (isDrained || call.name === 'forEach') && java.threads.timing(fn) === 'now' ? call.receiver : undefined;
}

/** How often the body runs, if nothing leaves the loop early. */
export function turnsOf(java: JavaFile, loop: Loop): number | undefined {
  if (loop.iterable) return sizeOf(java, loop.iterable);
  const [step, ...others] = loop.form === 'while' ? stepsIn(loop) : loop.update;
  if (loop.condition?.kind !== 'binary' || others.length > 0 || (step?.kind !== 'increment' && step?.kind !== 'assign'))
    return undefined;
  const counter = variableOf(step.target);
  const { left, right, operator } = loop.condition;
  const condition =
    variableOf(right) === counter
      ? { left: right, right: left, operator: operator.replace(/[<>]/, (sign) => (sign === '<' ? '>' : '<')) }
      : loop.condition;
  if (!counter?.initializer || variableOf(condition.left) !== counter || java.values.changesOf(counter).length !== 1)
    return undefined;
  if (loop.form === 'while' && counter.parent?.parent !== loop.parent) return undefined;
  const stride =
    step.kind === 'increment' ? 1 : /^[+-]=$/.test(step.operator) ? java.values.integer(step.value) : undefined;
  const [from, to] = [java.values.integer(counter.initializer), amountOf(java, condition.right)];
  const isUp = step.operator.startsWith('+');
  if (
    !stride ||
    from === undefined ||
    to === undefined ||
    !(isUp ? /^(<=?|!=)$/ : /^(>=?|!=)$/).test(condition.operator)
  )
    return undefined;
  const distance = (isUp ? to - from : from - to) + (/^[<>]=$/.test(condition.operator) ? 1 : 0);
  return Math.max(0, Math.ceil(distance / stride));
}

/** The `i++` with which the body of a `while` loop ends. */
function stepsIn({ body }: Loop): Expr[] {
  const last = statementsOf(body).at(-1);
  const isCounted = last?.kind === 'expression' && find(body, 'continue').length === 0;
  return isCounted && last.expression.kind === 'increment' ? [last.expression] : [];
}

/** A constant, or the size of a fixed group with a constant added or taken away. */
export function amountOf(java: JavaFile, written: Expr): number | undefined {
  const bound = java.values.throughLocals(written);
  const offset =
    bound.kind === 'binary' && /^[+-]$/.test(bound.operator) ? java.values.integer(bound.right) : undefined;
  if (bound.kind === 'binary' && offset !== undefined) {
    const base = amountOf(java, bound.left);
    return base === undefined ? undefined : base + (bound.operator === '+' ? offset : -offset);
  }
  if (bound.kind === 'field-access' && bound.name === 'length') return sizeOf(java, bound.object);
  if (bound.kind === 'call' && bound.name === 'size' && bound.receiver) return sizeOf(java, bound.receiver);
  return java.values.integer(bound);
}

/** The number of elements in an array, a fixed list or a range. */
export function sizeOf(java: JavaFile, group: Expr): number | undefined {
  const value = java.values.of(group);
  if (value.kind === 'new-array') return value.sizes[0] ? java.values.integer(value.sizes[0]) : value.items.length;
  if (value.kind !== 'call') return undefined;
  const { receiver, name, args } = value;
  if (name === 'limit' && receiver?.kind === 'call' && receiver.name === 'generate')
    return args[0] && java.values.integer(args[0]);
  if (/^(stream|boxed)$/.test(name) && receiver) return sizeOf(java, args[0] ?? receiver);
  if (/^range(Closed)?$/.test(value.name)) {
    const [from, to] = value.args.map((end) => java.values.integer(end));
    return from === undefined || to === undefined ? undefined : to - from + (value.name === 'range' ? 0 : 1);
  }
  const isList =
    /^(of|asList)$/.test(value.name) &&
    ['List', 'Arrays', 'Set', 'Stream'].some((type) => java.types.isStaticCall(value, type));
  return isList && (value.args.length > 1 || value.args[0]?.kind === 'literal') ? value.args.length : undefined;
}

/** The variable that a new object is first given to. */
export function holderOf(node: Node): Variable | undefined {
  return node.parent?.kind === 'cast' ? holderOf(node.parent) : storedIn(node);
}

export function threadsIn(runs: Runs[]): number {
  return [...new Map(runs.map(({ task, threads }) => [task, threads])).values()].reduce(
    (sum, threads) => sum + threads,
    0,
  );
}
