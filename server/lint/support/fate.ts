// What becomes of an object: follows it through variables, arrays, collections and calls within the file.
import type { Call, Expr, Lambda, MethodRef, New, Node, Variable } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { annotation, has, variableOf } from '../../java/tree';

export interface Fate {
  /** The methods that are called on it. */
  calls: (Call | MethodRef)[];
  /** The variables that hold it, or a collection of it. */
  holders: Variable[];
  /** Code that we cannot see may get hold of it, so `calls` may be incomplete. */
  escapes: boolean;
  /** It is the resource of a `try`. */
  isClosed: boolean;
}

/** Whether an expression is the object itself, or an array, collection or stream that holds it. */
export type Role = 'object' | 'group';

const MAX_STEPS = 2000;
/** Parts of a lock, through which the lock itself is used. */
const VIEWS = /^(readLock|writeLock|newCondition|asReadLock|asWriteLock)$/;
const PUTS_IN = /^(add|addFirst|addLast|offer|push|put|set)$/;
const GROUPS = /^(of|asList|stream|copyOf|allOf|singletonList|nCopies)$/;
const TAKES_OUT = /^(get|getFirst|getLast|remove|poll|peek|pop|take|next)$/;
const REGROUPS = /^(stream|parallelStream|iterator|values|toArray|toList|collect|subList|reversed|limit|skip)$/;
const VISITS = /^(forEach|forEachOrdered|map|mapToInt|mapToLong|filter|peek|allMatch|anyMatch|noneMatch)$/;
const LEAVES_ALONE = /^(size|isEmpty|clear|hasNext|contains|count)$/;

export function fateOf(java: JavaFile, origin: Expr | Variable, role: Role = 'object'): Fate {
  return new Tracer(java).trace(origin, role);
}

export function isCalled({ calls }: Fate, names: RegExp): boolean {
  return calls.some(({ name }) => names.test(name));
}

class Tracer {
  private readonly fate: Fate = { calls: [], holders: [], escapes: false, isClosed: false };
  private readonly pending = new Map<Expr | Variable, Role>();

  constructor(private readonly java: JavaFile) {}

  trace(origin: Expr | Variable, originRole: Role): Fate {
    this.follow(origin, originRole);
    for (const [node, role] of this.pending) {
      if (this.pending.size > MAX_STEPS) return { ...this.fate, escapes: true };
      if (node.kind === 'variable') this.inVariable(node, role);
      else this.inExpression(node, role);
    }
    return this.fate;
  }

  private follow(node: Expr | Variable | undefined, role: Role): void {
    if (!node) this.fate.escapes = true;
    else if (!this.pending.has(node)) this.pending.set(node, role);
  }

  private inVariable(variable: Variable, role: Role): void {
    this.fate.holders.push(variable);
    if (variable.parent?.kind === 'try') this.fate.isClosed = true;
    if (variable.role === 'field' && !this.isHidden(variable)) this.fate.escapes = true;
    for (const use of this.java.referencesTo(variable)) this.follow(use, role);
  }

  private isHidden(field: Variable): boolean {
    const isExposed = [field, field.owner].some((each) => annotation(each, 'Getter', 'Data', 'Value', 'AutoClose'));
    if (isExposed || field.origin === 'enum-constant' || !this.java.declares(field)) return false;
    if (field.origin)
      return !!field.owner.outer && !has(field.owner, 'public') && this.java.callsNamed(field.name).length === 0;
    const isPackagePrivate = !has(field, 'public') && !has(field, 'protected');
    return (
      has(field, 'private') || (isPackagePrivate && this.java.sharing.isInTest(field) && !has(field.owner, 'abstract'))
    );
  }

  private inExpression(expr: Expr, role: Role): void {
    const { parent } = expr;
    switch (parent?.kind) {
      case 'cast':
      case 'ternary':
      case 'variable':
        return this.follow(parent, role);
      case 'assign':
        if (parent.target === expr) return;
        this.follow(parent, role);
        return parent.target.kind === 'index'
          ? this.storeIn(parent.target.array)
          : this.follow(variableOf(parent.target), role);
      case 'new-array':
        return this.follow(parent, 'group');
      case 'index':
        return this.follow(parent, 'object');
      case 'loop':
        return parent.iterable === expr ? this.follow(parent.variable, 'object') : undefined;
      case 'method-ref':
        return role === 'object' ? void this.fate.calls.push(parent) : this.follow(undefined, role);
      case 'call':
        if (parent.receiver !== expr) return this.passedTo(parent, expr, role);
        return role === 'object' ? this.calledOn(parent) : this.calledOnGroup(parent);
      case 'new':
        return this.passedTo(parent, expr, role);
      case 'return':
      case 'lambda':
        return this.returned(expr, role);
      case 'try':
        this.fate.isClosed = true;
        return;
      case 'expression':
      case 'binary':
      case 'field-access':
      case 'synchronized':
        return;
      default:
        this.fate.escapes = true;
    }
  }

  private storeIn(group: Expr | undefined): void {
    const variable = variableOf(group);
    // A group that was handed in, or got from a call, is known to others too.
    const isOwn = (value: Expr) =>
      value.kind === 'new' || value.kind === 'new-array' || /^(Lists|Collections)\./.test(this.java.source(value));
    const values = variable ? this.java.values.assignedTo(variable) : [];
    if (values.length === 0 || !values.every(isOwn)) this.fate.escapes = true;
    this.follow(variable, 'group');
  }

  private calledOn(call: Call): void {
    this.fate.calls.push(call);
    const isStamp = !call.name.startsWith('as') && this.java.types.receiverIsA(call, 'StampedLock');
    if (VIEWS.test(call.name) && !isStamp) this.follow(call, 'object');
  }

  private calledOnGroup(call: Call): void {
    const { name, args } = call;
    if (TAKES_OUT.test(name)) return this.follow(call, 'object');
    if (REGROUPS.test(name)) return this.follow(call, 'group');
    if (PUTS_IN.test(name) || LEAVES_ALONE.test(name)) return;
    const [visitor] = args;
    if (/^(filter|peek)$/.test(name)) this.follow(call, 'group');
    if (!VISITS.test(name)) this.fate.escapes = true;
    else if (
      visitor?.kind === 'method-ref' &&
      this.java.types.named(visitor.receiver) &&
      !this.java.calls.target(visitor)?.parameters.length
    ) {
      this.fate.calls.push(visitor);
    } else this.follow(visitor?.kind === 'lambda' ? visitor.parameters.at(-1) : undefined, 'object');
  }

  private passedTo(call: Call | New, argument: Expr, role: Role): void {
    const { types, calls } = this.java;
    if (
      call.kind === 'call' &&
      role === 'object' &&
      PUTS_IN.test(call.name) &&
      types.receiverIsA(call, 'Collection', 'Map')
    ) {
      return this.storeIn(call.receiver);
    }
    const isGrouping =
      call.kind === 'call' && GROUPS.test(call.name) && call.receiver && types.named(call.receiver)?.library;
    // Joining `allOf` joins each of its parts.
    if (isGrouping) return this.follow(call, call.name === 'allOf' ? 'object' : 'group');
    const target = calls.target(call);
    const record = call.kind === 'new' && !target ? types.of(call)?.decl : undefined;
    if (record?.form === 'record') return this.follow(record.fields[call.args.indexOf(argument)], role);
    const index = Math.min(call.args.indexOf(argument), (target?.parameters.length ?? 0) - 1);
    const isSpread = target?.isVarargs && index === target.parameters.length - 1;
    this.follow(target?.body && target.parameters[index], isSpread ? 'group' : role);
  }

  private returned({ code }: Node, role: Role): void {
    if (code?.kind === 'lambda') return this.returnedFromLambda(code);
    if (!code || !this.java.calls.allCallersKnown(code)) return this.follow(undefined, role);
    for (const call of this.java.calls.callersOf(code)) this.follow(call.kind === 'call' ? call : undefined, role);
  }

  private returnedFromLambda({ parent: call }: Lambda): void {
    const name = call?.kind === 'call' ? call.name : '';
    if (name !== 'forEach')
      this.follow(call?.kind === 'call' && /^map(ToObj)?$/.test(name) ? call : undefined, 'group');
  }
}
