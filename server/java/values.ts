// Where a value comes from, and whether two expressions are the same object.
import type { Assign, Call, Expr, Node, Reference, This, TypeDecl, Variable } from './ast';
import type { JavaFile } from './file';
import { cached, memoize } from './memo';
import { ancestorsInCode, canFollow, contains, enclosingType, has, isNull, returnedValues } from './tree';
import { variableOf, walk, withoutCasts } from './tree';

const MAX_STEPS = 12;

export class Values {
  constructor(private readonly java: JavaFile) {}

  /** The initialiser, and each value that this file assigns with `=`. */
  readonly assignedTo = cached((variable: Variable): Expr[] => {
    const assigned = this.changesOf(variable).flatMap((change) => (isPlain(change) ? change.value : []));
    return variable.initializer ? [variable.initializer, ...assigned] : assigned;
  });

  /** The assignments and increments of a variable in this file. */
  readonly changesOf = cached((variable: Variable): Expr[] => {
    const changes: Expr[] = [];
    for (const reference of this.java.referencesTo(variable)) {
      const { parent } = reference;
      if ((parent?.kind === 'assign' || parent?.kind === 'increment') && parent.target === reference)
        changes.push(parent);
    }
    return changes;
  });

  /** What the called method may return, where its code is in this file. */
  resultsOf(call: Call): Expr[] {
    const target = this.java.calls.target(call);
    return target?.body ? this.returned(target) : [];
  }

  private readonly returned = cached(returnedValues);

  /** The defining expression, looking through casts, locals, and fields that are only ever given one value. */
  of(expr: Expr): Expr {
    return this.follow(expr, true);
  }

  /** Like `of`, but stops at a field. */
  throughLocals(expr: Expr): Expr {
    return this.follow(expr, false);
  }

  private follow(expr: Expr, throughFields: boolean): Expr {
    let value = withoutCasts(expr);
    for (let step = 0; step < MAX_STEPS; step++) {
      let next: Expr | undefined;
      if (isPlain(value)) next = value.value;
      else if (value.kind === 'name' && value.variable && value.variable.role !== 'field') next = this.reaching(value);
      else if (throughFields) next = this.soleValue(variableOf(value));
      if (!next) break;
      value = withoutCasts(next);
    }
    return value;
  }

  /** The one value other than null that a field is given. */
  soleValue(field: Variable | undefined): Expr | undefined {
    if (field?.role !== 'field' || !this.changesOf(field).every(isPlain)) return undefined;
    const values = this.assignedTo(field).filter((value) => !isNull(value));
    return values.length === 1 ? values[0] : undefined;
  }

  /** The value that a local has at this use, where only one assignment can reach it. */
  reaching(use: Reference): Expr | undefined {
    const local = use.variable;
    if (!local) return undefined;
    const changes = this.changesOf(local);
    if (changes.length === 0) return local.initializer;
    const last = changes.findLast((change) => change.end <= use.start && canFollow(change, use));
    const loops = ancestorsInCode(use).filter((node) => node.kind === 'loop' && !contains(node, last ?? local));
    if (loops.some((loop) => changes.some((change) => contains(loop, change)))) return undefined;
    if (!last) return local.initializer;
    return isPlain(last) && alwaysPrecedes(last, use) ? last.value : undefined;
  }

  /** The value of a constant integer expression. */
  readonly integer = memoize((expr: Expr): number | undefined => {
    const value = this.follow(expr, false);
    if (value.kind === 'literal')
      return value.type === 'int' || value.type === 'long' ? parseInteger(value.text) : undefined;
    if (value.kind === 'unary') return fold(value.operator, 0, this.integer(value.operand));
    if (value.kind === 'binary') return fold(value.operator, this.integer(value.left), this.integer(value.right));
    const field = variableOf(value);
    const isFixed = field && (has(field, 'final') || (has(field, 'private') && this.changesOf(field).length === 0));
    const constant = isFixed ? this.soleValue(field) : undefined;
    return constant && this.integer(constant);
  });

  typeOfThis(node: This): TypeDecl | undefined {
    let type = enclosingType(node);
    while (node.qualifier && type && type.name !== node.qualifier) type = type.outer;
    return type;
  }

  /** The type whose `this` is meant where a member of `owner` is used without a receiver. */
  implicitReceiver(at: Node, owner: TypeDecl): TypeDecl {
    let type = enclosingType(at);
    while (type && !this.java.types.isSubtype(type, owner)) type = type.outer;
    return type ?? owner;
  }

  /** The identity of `this`. A class shares it with its superclasses in the file, whose code runs on the same object. */
  readonly self = cached((type: TypeDecl): string => {
    const classes = this.java.types.ancestors(type).filter((each) => each.form !== 'interface');
    return `this:${(classes.findLast((each) => each.unit === type.unit) ?? type).qualifiedName.replaceAll('.', '/')}`;
  });

  /** The identity of a field's value, given that of the object that holds it. */
  identityOfField(field: Variable, holder: string): string {
    const alias = has(field, 'final') ? this.soleValue(field) : undefined;
    if (alias?.kind === 'this' && !alias.qualifier) return holder;
    if (alias?.kind === 'class-literal' || variableOf(alias)?.modifiers.includes('static')) {
      return this.identity(alias as Expr);
    }
    return has(field, 'static') ? `static:${field.owner.qualifiedName}.${field.name}` : `${holder}.${field.name}`;
  }

  /** The identity of the object whose field or method is used. */
  holderOf(use: Reference | Call, owner: TypeDecl): string {
    const receiver = use.kind === 'field-access' ? use.object : use.kind === 'call' ? use.receiver : undefined;
    return receiver ? this.identity(receiver) : this.self(this.implicitReceiver(use, owner));
  }

  /**
   * A string that is equal for expressions that denote the same object. It starts with `this:`, `static:`, `class:`,
   * `local:` or `unknown:`, after the root of the expression.
   */
  readonly identity = memoize(
    (expr: Expr): string => this.computeIdentity(withoutCasts(expr)),
    (expr) => `unknown:@${expr.start}`,
  );

  private computeIdentity(expr: Expr): string {
    const { java } = this;
    switch (expr.kind) {
      case 'this': {
        const type = this.typeOfThis(expr);
        return type ? this.self(type) : `unknown:${java.source(expr)}`;
      }
      case 'class-literal':
        return `class:${java.types.resolve(expr.type, expr)?.name ?? expr.type.name}`;
      case 'assign':
        return this.identity(expr.target);
      case 'index':
        return `${this.identity(expr.array)}[${java.source(expr.index)}]`;
      case 'name':
      case 'field-access': {
        const { variable } = expr;
        if (!variable)
          return expr.kind === 'name' ? `unknown:${expr.name}` : `${this.identity(expr.object)}.${expr.name}`;
        if (variable.role === 'field') return this.identityOfField(variable, this.holderOf(expr, variable.owner));
        const value = this.reaching(expr);
        const source = value && withoutCasts(value);
        const isAlias = source && (source.kind === 'call' ? this.getterResult(source) : ALIASES.has(source.kind));
        return isAlias ? this.identity(source) : `local:${variable.name}@${variable.start}`;
      }
      case 'call': {
        const result = this.getterResult(expr);
        if (result) return this.asSeenBy(expr, this.identity(result));
        const receiver = expr.receiver ? this.identity(expr.receiver) : 'unknown:';
        return `${receiver}.${expr.name}(${expr.args.map((argument) => java.source(argument)).join()})`;
      }
      default:
        return `unknown:${java.source(expr)}@${expr.kind === 'literal' ? '' : expr.start}`;
    }
  }

  /** Respells an identity from inside the called method for the place of the call. */
  asSeenBy(call: Call, identity: string): string {
    const owner = this.java.calls.target(call)?.owner;
    return owner ? rebase(identity, this.self(owner), this.holderOf(call, owner)) : identity;
  }

  /** The field that a call returns, where the method takes no argument and always returns that field. */
  getterResult(call: Call): Expr | undefined {
    if (call.args.length > 0) return undefined;
    const [first, ...others] = this.resultsOf(call).map(withoutCasts);
    const field = variableOf(first);
    const isGetter = field?.role === 'field' && others.every((other) => variableOf(other) === field);
    return isGetter ? first : undefined;
  }
}

const ALIASES = new Set<Expr['kind']>(['name', 'field-access', 'this', 'class-literal', 'assign']);

/** Whether the compiler inlines the field, so that using it does not initialise its class. */
export function isConstant(field: Variable): boolean {
  const { initializer, type, summarized } = field;
  if (summarized) return summarized.isConstant;
  if (!initializer || !has(field, 'final') || type?.dimensions !== 0 || !/^([a-z]+|String)$/.test(type.name))
    return false;
  let isPlain = true;
  walk(initializer, (node) => {
    const source = node.kind === 'name' || node.kind === 'field-access' ? node.variable : undefined;
    if (node.kind === 'call' || node.kind === 'new' || (source && !has(source, 'final'))) isPlain = false;
  });
  return isPlain;
}

/** Replaces the root `from` of an identity by `to`. */
export function rebase(identity: string, from: string, to: string): string {
  return isWithin(identity, from) ? to + identity.slice(from.length) : identity;
}

/** Whether the identity is that of `root`, or of something reached through its fields. */
export function isWithin(identity: string, root: string): boolean {
  return identity === root || identity.startsWith(`${root}.`);
}

function isPlain(expr: Expr): expr is Assign {
  return expr.kind === 'assign' && expr.operator === '=';
}

/** Whether every path to `later` passes through `earlier`, which comes before it in the text. */
export function alwaysPrecedes(earlier: Node, later: Node): boolean {
  for (let at = earlier; at.parent && !contains(at.parent, later); at = at.parent) {
    const { parent } = at;
    if (parent.kind === 'lambda' || parent.kind === 'case' || parent.kind === 'catch') return false;
    const branches = parent.kind === 'if' || parent.kind === 'ternary' || parent.kind === 'loop';
    if (branches && at !== parent.condition && !(parent.kind === 'loop' && parent.form === 'do')) return false;
  }
  return true;
}

function parseInteger(text: string): number {
  const digits = text.replace(/_|l$/gi, '');
  return /^0\d/.test(digits) ? parseInt(digits, 8) : Number(digits);
}

function fold(operator: string, left: number | undefined, right: number | undefined): number | undefined {
  if (left === undefined || right === undefined) return undefined;
  switch (operator) {
    case '+':
      return left + right;
    case '-':
      return left - right;
    case '*':
      return left * right;
    case '/':
      return right === 0 ? undefined : Math.trunc(left / right);
    case '<<':
      return left * 2 ** right;
    default:
      return undefined;
  }
}
