// Rough arithmetic on what a class will hold, which is enough to bring an object to the edge of a limit.
// A collection counts as its size, and every amount that the test passes is the same number.
import type { Call, Expr, Variable } from '../../java/ast';
import { has } from '../../java/tree';
import type { Guard, Site } from './flow';
import { valuesOf, type Operation, type Use } from './operation';
import type { Subject } from './subject';
import { COLLECTIONS, isBoolean, isContainer, isOneOf, isPrimitive, NUMBERS } from './types';

/** A string is an enum constant or any other object. Undefined is unknown. */
type Value = number | boolean | string | null | undefined;

const AN_OBJECT = '(object)';
const READS_VALUE = /^(get|sum|size|length|intValue|longValue|doubleValue)$/;
const DEEPEST = 12;

export const DURATION =
  /[mM]illis|[nN]anos|[sS]econds|[tT]imeout|^ttl|Ttl|TTL|[wW]indow|[pP]eriod|[iI]nterval|[dD]uration|[eE]xpir|maxAge|Ms$/;

/** The number for a constructor's parameter, where its name says that it is no limit to be met. */
export function usualSetting(name: string): number | undefined {
  if (DURATION.test(name) && !/^(max|limit|permits)(?!Age)/.test(name)) return 60_000;
  return /^(min|low|from|start|offset|floor|first)(?!ing)/i.test(name) ? 0 : undefined;
}

/** A change by a known sign. An absent amount is 1. */
export interface Step {
  sign: 1 | -1;
  amount?: Site<Expr>;
}

export class Estimate {
  /** What each has come to since the last call. */
  private readonly conditions = new Map<Guard, Value>();

  constructor(
    private readonly subject: Subject,
    /** The number that stands for each parameter, and whether each call brings a key that is new. */
    private readonly calls: { amount: number; hasNewKeys: boolean } = { amount: 1, hasNewKeys: false },
    private readonly state = new Map<Variable, Value>(),
  ) {}

  /** A copy, whose calls from now on pass this number. */
  passing(amount: number): Estimate {
    return new Estimate(this.subject, { ...this.calls, amount }, new Map(this.state));
  }

  toString(): string {
    return [...this.state.values()].join();
  }

  /** False only when a condition on the way is known to keep the code from running. */
  allows(site: Site): boolean {
    return this.subject.flow.guards(site).every((guard) => {
      if (!this.conditions.has(guard)) this.conditions.set(guard, this.evaluate(guard));
      return this.conditions.get(guard) !== !guard.holds;
    });
  }

  /** Makes one call. */
  apply(operation: Operation): this {
    const updates = operation.changes
      .filter((use) => !(use.isContent && this.isCollection(use.field)) && this.allows(use))
      .map((use) => [use.field, this.after(use)] as const);
    for (const [field, value] of updates) this.state.set(field, value);
    this.conditions.clear();
    return this;
  }

  evaluate({ node, frame }: Site<Expr>, depth = 0): Value {
    if (depth > DEEPEST) return undefined;
    const of = (inner: Expr) => this.evaluate({ node: inner, frame }, depth + 1);
    switch (node.kind) {
      case 'literal':
        if (node.type === 'null') return null;
        if (node.type === 'boolean') return node.text === 'true';
        return node.type === 'String' || node.type === 'char'
          ? AN_OBJECT
          : Number(node.text.replace(/_|[lL]$|(?<!^0x.*)[dDfF]$/g, ''));
      case 'cast':
        return of(node.operand);
      case 'unary': {
        const operand = of(node.operand);
        return typeof operand === 'boolean'
          ? !operand
          : typeof operand === 'number' && node.operator === '-'
            ? -operand
            : undefined;
      }
      case 'binary':
        return combine(node.operator, of(node.left), of(node.right));
      case 'ternary': {
        const condition = of(node.condition);
        return condition === undefined ? undefined : of(condition ? node.whenTrue : node.whenFalse);
      }
      case 'index':
        return of(node.array);
      case 'name':
      case 'field-access': {
        const field = this.subject.flow.fieldAt(node);
        if (field) return this.valueOf(field, depth + 1);
        if (node.kind === 'field-access' && node.name === 'length')
          return this.lengthOf({ node: node.object, frame }, depth);
        if (!node.variable) return node.name === 'ZERO' ? 0 : undefined;
        const [definition] = this.subject.flow.definitions(node.variable, frame);
        if (definition) return this.evaluate(definition, depth + 1);
        if (!frame.method.parameters.includes(node.variable)) return undefined;
        const type = this.subject.types.of(node.variable);
        if (isOneOf(type, NUMBERS))
          return frame.method.form === 'constructor' ? (usualSetting(node.name) ?? 1) : this.calls.amount;
        return isOneOf(type, COLLECTIONS) ? 1 : isPrimitive(type) || type.decl?.form === 'enum' ? undefined : AN_OBJECT;
      }
      case 'new':
        if (!/^Atomic|Adder$|^BigDecimal$/.test(node.type.name))
          return node.args.length === 1 && /List|Set|Deque/.test(node.type.name) ? undefined : AN_OBJECT;
        return node.args[0]
          ? of(node.args[0])
          : node.type.name === 'AtomicReference'
            ? null
            : node.type.name === 'AtomicBoolean'
              ? false
              : 0;
      case 'call':
        return this.call({ node, frame }, depth + 1);
      default:
        return undefined;
    }
  }

  private call(site: Site<Call>, depth: number): Value {
    const { node, frame } = site;
    const callee = this.subject.flow.enter(site);
    if (callee) {
      const returned = this.subject.flow.returned(callee);
      return returned.length === 1 && returned[0] ? this.evaluate(returned[0], depth) : undefined;
    }
    const [receiver, argument, fallback] = [node.receiver, ...node.args].map(
      (inner) => inner && this.evaluate({ node: inner, frame }, depth),
    );
    if (node.args.length === 0 && READS_VALUE.test(node.name))
      return receiver === AN_OBJECT && node.name !== 'get' ? undefined : receiver;
    if (node.name === 'valueOf') return argument;
    if (node.name === 'equals' && (argument === null || receiver === null)) return false;
    if (typeof receiver !== 'number') return undefined;
    const isPresent = receiver > 0 && !this.calls.hasNewKeys;
    const holders = this.subject.flow.holders({ node: node.receiver as Expr, frame }).map(({ field }) => field);
    const isOnCollection = holders.some((field) => this.isCollection(field));
    const isMap = holders.some((field) => this.subject.types.of(field).name.endsWith('Map')) && node.args.length === 1;
    const results: Record<string, Value> = {
      isEmpty: receiver === 0,
      signum: Math.sign(receiver),
      contains: isPresent,
      containsKey: isPresent,
      get: isPresent ? 1 : null,
      remove: isPresent ? (isMap ? 1 : true) : isMap ? null : node.args.length === 0 ? undefined : false,
      getOrDefault: isPresent ? 1 : fallback,
      peek: receiver > 0 ? AN_OBJECT : null,
      poll: receiver > 0 ? AN_OBJECT : null,
      add: combine('+', receiver, argument),
      subtract: combine('-', receiver, argument),
      compareTo: combine('-', receiver, argument),
    };
    return Object.hasOwn(results, node.name) && !(isOnCollection && node.name === 'add')
      ? results[node.name]
      : undefined;
  }

  private lengthOf(array: Site<Expr>, depth: number): Value {
    const field = this.subject.flow.fieldAt(array.node);
    const source = field && has(field, 'final') ? this.sourceOf(field) : undefined;
    const length = source?.node.kind === 'new-array' ? source.node.sizes[0] : undefined;
    return source && length && this.evaluate({ node: length, frame: source.frame }, depth + 1);
  }

  /** What a field is given at first. */
  private sourceOf(field: Variable): Site<Expr> | undefined {
    const assigned = this.subject.buildingOf(field).findLast((use) => use.action === 'set');
    return assigned
      ? valuesOf(assigned)[0]
      : field.initializer && { node: field.initializer, frame: this.subject.operation(field.owner.instanceInit).frame };
  }

  private valueOf(field: Variable, depth: number): Value {
    if (this.state.has(field)) return this.state.get(field);
    if (field.origin === 'enum-constant') return field.name;
    const source = this.sourceOf(field);
    const type = this.subject.types.of(field);
    if (!source)
      return this.subject.isInjected(field) || has(field, 'final')
        ? undefined
        : isPrimitive(type)
          ? isBoolean(type)
            ? false
            : 0
          : null;
    if (!this.isCollection(field)) return this.evaluate(source, depth);
    const { fields, parameters } = this.subject.flow.dependencies([source]);
    const isCopied = [...fields, ...parameters].some((variable) => !isOneOf(this.subject.types.of(variable), NUMBERS));
    const isListed = source.node.kind === 'new' && source.node.args.some((arg) => arg.kind === 'call');
    return isCopied || isListed || this.subject.buildingOf(field).some((use) => use.action !== 'set')
      ? undefined
      : source.node.kind === 'literal'
        ? null
        : 0;
  }

  private isCollection(field: Variable): boolean {
    return isContainer(this.subject.types.of(field));
  }

  private after(use: Use): Value {
    const before = this.valueOf(use.field, 0);
    if (this.isCollection(use.field)) {
      if (use.action === 'set' || use.action === 'clear') return 0;
      const growth = use.action === 'remove' ? -1 : 1;
      return combine('+', before ?? (before === null ? 0 : undefined), growth);
    }
    const step = stepOf(this.subject, use);
    if (step) return combine(step.sign > 0 ? '+' : '-', before, step.amount ? this.evaluate(step.amount) : 1);
    const stored = valuesOf(use).at(-1);
    return use.action === 'set' && stored ? this.evaluate(stored) : undefined;
  }
}

export function combine(operator: string, left: Value, right: Value): Value {
  if (operator === '&&' || operator === '||') {
    const decisive = operator === '||';
    return left === decisive || right === decisive
      ? decisive
      : left === undefined || right === undefined
        ? undefined
        : !decisive;
  }
  if (left === undefined || right === undefined || (left === AN_OBJECT && right === AN_OBJECT)) return undefined;
  if (operator === '==' || operator === '!=') return (left === right) === (operator === '==');
  if (typeof left !== 'number' || typeof right !== 'number') return undefined;
  const results: Record<string, Value> = {
    '+': left + right,
    '-': left - right,
    '*': left * right,
    '<': left < right,
    '<=': left <= right,
    '>': left > right,
    '>=': left >= right,
  };
  return results[operator];
}

/** Reads a change as "the old value plus or minus an amount", however it is spelled. */
export function stepOf(subject: Subject, use: Use): Step | undefined {
  const { flow } = subject;
  const { node, frame } = use;
  const at = (inner: Expr | undefined, within = frame) => inner && { node: inner, frame: within };
  const inPlace = (change: Expr, within = frame): Step | undefined => {
    if (change.kind === 'increment') return { sign: change.operator === '++' ? 1 : -1 };
    const isSum = change.kind === 'assign' && /^[+-]=$/.test(change.operator);
    return isSum ? { sign: change.operator === '+=' ? 1 : -1, amount: at(change.value, within) } : undefined;
  };
  if (use.action === 'step') {
    if (node.kind !== 'call') return inPlace(node);
    return {
      sign: /ecrement/.test(node.name) ? -1 : 1,
      amount: /[aA]dd/.test(node.name) ? at(node.args.at(-1)) : undefined,
    };
  }
  if (node.kind === 'call' && node.name === 'merge') {
    const merger = node.args[2];
    return merger?.kind === 'method-ref' && /^(sum|add)$/.test(merger.name)
      ? { sign: 1, amount: at(node.args[1]) }
      : undefined;
  }
  const stored = valuesOf(use).at(-1);
  if (!stored || (use.action !== 'set' && use.action !== 'put')) return undefined;
  const isOld = (site: Site<Expr>) => flow.holders(site).some(({ field }) => field === use.field);
  for (const origin of flow.origins(stored)) {
    const sum = origin.node;
    const [operator, left, right] =
      sum.kind === 'binary'
        ? [sum.operator, sum.left, sum.right]
        : sum.kind === 'call'
          ? [sum.name, sum.receiver, sum.args[0]]
          : [];
    if (!left || !right || !/^([+-]|add|subtract)$/.test(operator ?? '')) continue;
    const sign = operator === '+' || operator === 'add' ? 1 : -1;
    if (isOld({ node: left, frame: origin.frame })) return { sign, amount: at(right, origin.frame) };
    if (sign > 0 && isOld({ node: right, frame: origin.frame })) return { sign, amount: at(left, origin.frame) };
  }
  // `int next = count; next++; count = next;`
  const local = stored.node.kind === 'name' ? stored.node.variable : undefined;
  const updates = local && isOld(stored) ? subject.sources.fileOf(local).accesses.of(local) : [];
  const update = updates.find((access) => access.kind === 'update')?.node.parent;
  return update && (update.kind === 'increment' || update.kind === 'assign') ? inPlace(update) : undefined;
}
