// What every proof starts from: two calls that touch the same state, set up and ready to be run at once.
import type { TypeDecl, Variable } from '../../java/ast';
import { has } from '../../java/tree';
import type { StopValues } from '../fit/tabStops';
import { isFresh, makerOf } from '../scene/makers';
import { task } from '../scene/observation';
import { hidesRaces } from '../scene/peek';
import { after, prepare, startingPoints, type Preparation } from '../scene/preparation';
import { keysOf } from '../scene/roles';
import { Scene, type Choice } from '../scene/scene';
import { isInLoop, type Site } from '../subject/flow';
import { mayRefuse } from '../subject/idioms';
import { usesOf, type Operation } from '../subject/operation';
import type { Subject } from '../subject/subject';

export interface Pair {
  subject: Subject;
  host: TypeDecl;
  first: Operation;
  /** May be `first` again. When only one of the two changes the field, that is `first`. */
  second: Operation;
  field: Variable;
  /** The linter has found a defect here. */
  isSuspected: boolean;
  /** For keys that no other test of the class uses, since static state outlives a test. */
  keyOffset: number;
  /** Calls that come before the usual set-up. */
  setUp?: Operation[];
}

/** A template with the values for its stops. `test` is the name of the method. */
export interface Draft {
  template: string;
  values: StopValues & { test: string };
  /** So many readings at the end of its outcome change the state or use reflection, and go if the rest will do. */
  pryingReadings?: number;
}

/** Gives no draft when its property need not hold for the pair. */
export type Proof = (pair: Pair) => Draft[];

export interface Direction {
  choices: [Choice, Choice];
  isTight?: boolean;
  preparation?: Preparation;
  /** Other calls that the test will make, whose keys matter. */
  alsoCalls?: Operation[];
  countsCallbacks?: boolean;
}

export const SAME: [Choice, Choice] = [{ amount: 1 }, { amount: 1 }];
export const SAME_KEY: [Choice, Choice] = [{}, { payload: 1 }];
export const SAME_ENTRY: [Choice, Choice] = [{}, { innerKey: 1, payload: 1 }];
export const DIFFERENT: [Choice, Choice] = [{}, { key: 1, payload: 1 }];

export const capitalized = (name: string) => name.charAt(0).toUpperCase() + name.slice(1);
export const nameOf = ({ method }: Operation) =>
  method.form === 'constructor' ? `new${method.owner.name}` : method.name;

/** `depositAndWithdraw`, or just `deposit`. */
export function pairName({ first, second }: Pick<Pair, 'first' | 'second'>): string {
  return first === second ? nameOf(first) : `${nameOf(first)}And${capitalized(nameOf(second))}`;
}

/** Whether a test can have the state anew as often as it likes. */
export function hasFreshState({ subject, host, first, second, field }: Pair): boolean {
  const startsAfresh = ({ method, changes }: Operation) => {
    const tested = subject.flow.dependencies(changes.flatMap((use) => subject.flow.guards(use))).fields;
    if ([...tested].some((other) => has(other, 'static') && subject.isMutable(other))) return false;
    const given = method.parameters.flatMap((parameter) => subject.types.of(parameter).decl ?? []);
    const receiver = subject.sources.lineage(host).includes(method.owner) ? host : method.owner;
    const owners = given.filter((type) => subject.sources.lineage(type).includes(field.owner));
    const holders = has(method, 'static') || method.form === 'constructor' ? owners : [receiver, ...owners];
    return holders.length > 0 && holders.every((type) => isFresh(makerOf(subject, type)));
  };
  const isBehindStatic = [first, second].some(({ shared }) =>
    shared.some(
      (use) =>
        has(use.field, 'static') && subject.types.of(use.field).decl === field.owner && field.owner.form !== 'enum',
    ),
  );
  return !has(field, 'static') && !isBehindStatic && startsAfresh(first) && startsAfresh(second);
}

/**
 * Whether a call works through state in several steps, under no single lock, such as a loop, or up and then down again.
 * Another call may then rightly see or land between them.
 */
export function hasVisibleSteps({ subject, first, second, field, isSuspected }: Pair): boolean {
  const isStepwise = ({ changes, locks }: Operation) => {
    const uses = usesOf(changes, field);
    const isLockedOnce = locks.length === 1 && !locks.some(isInLoop);
    const isRetried = ({ node }: Site) => node.kind === 'call' && /ompareAnd/.test(node.name);
    const isLooped = uses.some((use) => isInLoop(use) && !isRetried(use));
    return !isLockedOnce && (isLooped || uses.filter(({ action }) => action === 'step').length > 1);
  };
  // A fair fix for a call that works through a batch is to lock for each item.
  const isBatch = (operation: Operation) =>
    isStepwise(operation) &&
    operation.sites.some(
      ({ node, frame }) =>
        node.kind === 'loop' &&
        node.iterable &&
        subject.flow.dependencies([{ node: node.iterable, frame }]).parameters.size > 0,
    );
  if (!hidesRaces(subject, field)) return [first, second].some(isBatch);
  const onlyCounts = usesOf(first.changes, field).every(({ action }) => action === 'step');
  if (first === second && (isSuspected || onlyCounts)) return false;
  return [first, second].some(isStepwise);
}

/** Whether each object has this lock to itself. */
function isOfObject(subject: Subject, { node, frame }: Site): boolean {
  if (node.kind === 'method') return !has(node, 'static');
  const lock = node.kind === 'synchronized' ? node.monitor : node;
  const { fields } = subject.flow.dependencies([{ node: lock, frame }]);
  return lock.kind !== 'class-literal' && ![...fields].some((field) => has(field, 'static'));
}

export class Stage {
  readonly scene: Scene;
  readonly choices: [Choice, Choice];
  readonly calls: [string, string];

  constructor(
    readonly pair: Pair,
    { choices, isTight, preparation, alsoCalls = [], countsCallbacks }: Direction,
  ) {
    const { subject, host, first, second, field } = pair;
    const keyOffset = hasFreshState(pair) ? 0 : pair.keyOffset;
    this.scene = new Scene(subject, {
      host,
      operations: [first, second, ...alsoCalls],
      goals: new Map(
        [first, second].map((one) => [one, usesOf(one.changes, field)[0] ?? usesOf(one.shared, field)[0]]),
      ),
      isTight,
      keyOffset,
      countsCallbacks,
    });

    const chosen = preparation ?? {
      calls: startingPoints(subject, [first, second], usesOf(first.changes, field))[0] ?? [],
      warmUp: 0,
    };
    const amount = chosen.amount === undefined ? {} : { amount: chosen.amount };
    // An object's own lock cannot guard static state, which shows only with two objects.
    const hasOwnLock = has(field, 'static') && second.locks.some((lock) => isOfObject(subject, lock));
    // Nor can that of a lease guard its pool.
    const isProduct = makerOf(subject, second.method.owner)?.way === 'product' && field.owner !== second.method.owner;
    const receiver = (hasOwnLock || isProduct) && !has(second.method, 'static') ? 1 : 0;
    this.choices = [
      { ...choices[0], ...amount },
      { receiver, ...choices[1], ...amount },
    ];
    if (first.method.form === 'method') this.scene.receiver(first.method);
    prepare(subject, this.scene, { ...chosen, calls: after(pair.setUp, chosen.calls) }, this.choices);
    this.calls = [this.scene.call(first, this.choices[0]), this.scene.call(second, this.choices[1])];
  }

  /** Some types have too few values for two keys. */
  get hasDistinctKeys(): boolean {
    const { subject, first, second } = this.pair;
    const keysIn = (operation: Operation, choice: Choice) =>
      keysOf(subject, operation)
        .map((key) => this.scene.argument(operation, key, choice))
        .join();
    return keysIn(first, this.choices[0]) !== keysIn(second, this.choices[1]);
  }

  /** The two calls as lambdas. */
  lambdas(view?: (operation: Operation, result: string) => string): [string, string] {
    const lambda = (operation: Operation, call: string) =>
      task(call, this.scene.resultType(operation), view && ((result) => view(operation, result)));
    return [lambda(this.pair.first, this.calls[0]), lambda(this.pair.second, this.calls[1])];
  }

  /** Likewise, but a call that may be refused gives the class of its exception. */
  tolerantLambdas(view?: (operation: Operation, result: string) => string): [string, string] {
    const tolerate = (operation: Operation, lambda: string) =>
      mayRefuse(this.pair.subject, operation) ? `() -> resultOf(${lambda})` : lambda;
    const [first, second] = this.lambdas(view);
    return [tolerate(this.pair.first, first), tolerate(this.pair.second, second)];
  }

  /** Declares the lambdas, once if they are the same. Call it last, when the scene has all its objects. */
  stops([one, other]: [string, string]): { setUp: string; tasks: string; first: string; second: string } {
    const { first, second } = this.pair;
    const isNumbered = nameOf(first) === nameOf(second) && one !== other;
    const firstName = isNumbered ? 'first' : this.taskName(first);
    const secondName = isNumbered ? 'second' : one === other ? firstName : this.taskName(second);
    const tasks = new Map([
      [firstName, one],
      [secondName, other],
    ]);
    return {
      setUp: this.scene.statements.join('\n'),
      tasks: [...tasks].map(([name, lambda]) => `Callable<Object> ${name} = ${lambda};`).join('\n'),
      first: firstName,
      second: secondName,
    };
  }

  /** The same for the templates that are snippets too, which declare their first task themselves. */
  snippetStops(lambdas: [string, string]): StopValues {
    const { setUp, first, second } = this.stops(lambdas);
    const other = first === second ? {} : { second, secondTask: `Callable<Object> ${second} = ${lambdas[1]};` };
    return { setUp, task: first, call: lambdas[0], ...other };
  }

  private taskName(operation: Operation): string {
    return this.scene.name(nameOf(operation), 'Call');
  }
}
