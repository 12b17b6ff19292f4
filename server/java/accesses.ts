// What each use of a variable does to it, or to the object in it.
import type { Call, Code, Expr, MethodRef, Node, Reference, Variable } from './ast';
import type { JavaFile } from './file';
import { isMutatorName } from './library';
import { cached } from './memo';
import { has, variableOf, walk } from './tree';

export interface Access {
  variable: Variable;
  /** The name that is used. For a change through a local alias or a getter, it is the alias or the call. */
  node: Reference | Call;
  /** `update` reads and writes the variable (`+=`, `++`). `mutate` changes the collection, array or object in it. */
  kind: 'read' | 'write' | 'update' | 'mutate';
  /** The method called on it. */
  call?: Call | MethodRef;
  /** What is assigned, to it or to its element. */
  value?: Expr;
  code: Code;
}

/** Static helpers that change their argument at this position. */
const CHANGED_ARGUMENT = new Map([
  ...['sort', 'shuffle', 'reverse', 'addAll', 'swap', 'rotate', 'fill', 'setAll'].map((name) => [name, 0] as const),
  ['arraycopy', 2],
]);
/** Calls that give a live view, so that changing the result changes the receiver. */
const VIEWS = new Set(['keySet', 'values', 'entrySet', 'subList', 'headMap', 'tailMap', 'subMap']);
/** Calls on a stateful object that leave it as it is. */
const HARMLESS =
  /^(clone|equals|hashCode|toString|getClass|toPattern|pattern|getAlgorithm|getDigestLength|getTimeZone|getBlockSize|getMacLength|isLenient|get\w*Instance|get\w+Digits|getDecimalFormatSymbols|wait|notify|notifyAll|charset|max\w+Per\w+)$/;

function isFilledBy(array: Expr): boolean {
  const call = array.parent;
  return call?.kind === 'call' && call.args[0] === array && /^(read|readFully|readNBytes|nextBytes)$/.test(call.name);
}

function mayMakeAlias({ kind, node: { parent } }: Access): boolean {
  return kind === 'read' && (parent?.kind === 'variable' || parent?.kind === 'assign' || parent?.kind === 'return');
}

export function isChange({ kind }: Access): boolean {
  return kind !== 'read';
}

/** Whether the access gives the variable itself another value. */
export function isAssignment({ kind }: Access): boolean {
  return kind === 'write' || kind === 'update';
}

export class Accesses {
  constructor(private readonly java: JavaFile) {}

  /** Each use in this file, in the order of the text. An initialiser is not a use. */
  readonly of = cached((variable: Variable): Access[] => {
    const all = this.java
      .referencesTo(variable)
      .map((reference) => this.classify(variable, reference))
      .filter((access) => access !== undefined);
    const indirect =
      variable.role === 'field' ? all.filter(mayMakeAlias).flatMap((read) => this.changesThrough(read)) : [];
    if (indirect.length > 0) all.push(...new Map(indirect.map((access) => [access.node, access])).values());
    return all.sort((one, other) => one.node.start - other.node.start);
  });

  /** The uses of fields in the code, those in its lambdas included. */
  readonly in = cached((code: Code): Access[] => {
    const nodes = new Set<Node>();
    const fields = new Set<Variable>();
    walk(code, (node) => {
      if (node.kind === 'name' || node.kind === 'field-access' || node.kind === 'call') {
        nodes.add(node);
        const variable = variableOf(node.kind === 'call' ? this.java.values.getterResult(node) : node);
        if (variable?.role === 'field') fields.add(variable);
      }
      return node.kind !== 'type';
    });
    return [...fields]
      .flatMap((field) => this.of(field).filter(({ node }) => nodes.has(node)))
      .sort((one, other) => one.node.start - other.node.start);
  });

  /** The identity of the object whose field is used. */
  holderOf({ node, variable }: Access): string {
    const { values } = this.java;
    if (has(variable, 'static')) return `class:${variable.owner.qualifiedName}`;
    const use = node.kind === 'name' && node.variable !== variable ? values.throughLocals(node) : node;
    const isUse = use.kind === 'name' || use.kind === 'field-access' || use.kind === 'call';
    return values.holderOf(isUse ? use : node, variable.owner);
  }

  /** Whether the field is static or belongs to the object that the code runs on. */
  isOwn(access: Access): boolean {
    return /^(class:.*|this:[^.]*)$/.test(this.holderOf(access));
  }

  /** Changes to the object in a field that are made through a local copy of the reference, or through a getter. */
  private changesThrough({ variable, node, code }: Access): Access[] {
    const { java } = this;
    const { parent } = node;
    let aliases: (Reference | Call)[] = [];
    const local = parent?.kind === 'variable' ? parent : parent?.kind === 'assign' && variableOf(parent.target);
    if (local && local.role === 'local') {
      // Once the field has another value, the copy is all that is left of the old one.
      const swap = java.values.changesOf(variable).find((change) => change.code === code && change.start >= node.end);
      aliases = java
        .referencesTo(local)
        .filter((use) => java.values.reaching(use) === node && !(swap && swap.end <= use.start));
    } else if (parent?.kind === 'return' && code.kind === 'method' && code.parameters.length === 0) {
      aliases = java.calls
        .callersOf(code)
        .flatMap((call) => (call.kind === 'call' && java.values.getterResult(call) ? call : []));
    }
    return aliases.flatMap((alias) => this.classify(variable, alias) ?? []).filter((use) => use.kind === 'mutate');
  }

  private classify(variable: Variable, node: Reference | Call): Access | undefined {
    const { code } = node;
    if (!code) return undefined;
    const access: Access = { variable, node, kind: 'read', call: undefined, value: undefined, code };
    let whole: Expr = node;
    while (whole.parent?.kind === 'cast' || (whole.parent?.kind === 'index' && whole.parent.array === whole)) {
      whole = whole.parent;
    }
    const { parent } = whole;
    if ((parent?.kind === 'assign' || parent?.kind === 'increment') && parent.target === whole) {
      if (parent.kind === 'assign') access.value = parent.value;
      const isPlain = parent.operator === '=';
      access.kind = whole.kind === 'index' ? 'mutate' : isPlain ? 'write' : 'update';
    } else if (whole.kind === 'index') {
      return access;
    } else if ((parent?.kind === 'call' || parent?.kind === 'method-ref') && parent.receiver === whole) {
      access.call = parent;
      if (this.mutates(parent, variable)) access.kind = 'mutate';
    } else if (parent?.kind === 'call' && parent.args[CHANGED_ARGUMENT.get(parent.name) ?? -1] === whole) {
      const helpers = ['Collections', 'Arrays', 'System'];
      if (helpers.some((helper) => this.java.types.isStaticCall(parent, helper))) access.kind = 'mutate';
    } else if (parent?.kind === 'call' && variable.role === 'field' && this.isChangedByCallee(parent, whole)) {
      access.kind = 'mutate';
    } else if (isFilledBy(whole) && this.java.declares(variable) && variable.type?.dimensions === 1) {
      // A buffer that nobody looks at only serves to skip input.
      const isLookedAt = (use: Expr) => !isFilledBy(use) && use.parent?.kind !== 'field-access';
      if (this.java.referencesTo(variable).some(isLookedAt)) access.kind = 'mutate';
    }
    return access;
  }

  private mutates(call: Call | MethodRef, variable: Variable): boolean {
    const { types } = this.java;
    const safety = this.java.safety.statedOf(variable);
    if (safety === 'immutable') return false;
    if (safety === 'stateful') return !HARMLESS.test(call.name);
    if (VIEWS.has(call.name))
      return call.parent?.kind === 'call' && call.parent.receiver === call && this.mutates(call.parent, variable);
    if (/^(list)?[iI]terator$/.test(call.name) && call.parent?.kind === 'variable')
      return this.java
        .referencesTo(call.parent)
        .some(({ parent }) => parent?.kind === 'call' && isMutatorName(parent.name));
    const decl = types.actual(variable)?.decl;
    const target =
      decl && !types.isA(decl, 'Collection', 'Map') && !types.actual(variable)?.library
        ? this.java.calls.target(call)
        : undefined;
    // A singleton's own methods are where its changes are judged.
    if (target) return this.java.typeEffects.isMutator(target) && target.owner !== variable.owner;
    if (
      call.name === 'get' &&
      (this.isAccessOrdered(variable) || (safety === 'unsafe' && this.changesElement(call, variable)))
    )
      return true;
    return (
      isMutatorName(call.name) &&
      (this.java.safety.of(variable) !== undefined || types.isA(variable, 'Collection', 'Map'))
    );
  }

  /** Whether a method of this file, which takes no lock, changes the collection that it is passed. */
  private isChangedByCallee(call: Call, argument: Expr): boolean {
    const { calls, types } = this.java;
    const target = call.receiver ? undefined : calls.target(call);
    const parameter = target?.body && target.parameters[call.args.indexOf(argument)];
    if (!parameter || !types.isA(parameter, 'Collection', 'Map', 'StringBuilder')) return false;
    return (
      !/synchronized|\.lock\(/i.test(this.java.source(target)) &&
      this.of(parameter).some(({ kind }) => kind === 'mutate')
    );
  }

  /** `groups.get(key).add(item)`, where the file fills `groups` with unsafe collections. */
  private changesElement(get: Call | MethodRef, variable: Variable): boolean {
    const { types } = this.java;
    const next = get.parent;
    if (next?.kind !== 'call' || next.receiver !== get || !isMutatorName(next.name)) return false;
    return this.java.referencesTo(variable).some(({ parent }) => {
      const stored = parent?.kind === 'call' && /^(put|add)/.test(parent.name) ? parent.args.at(-1) : undefined;
      return (
        stored?.kind === 'new' && types.isA(stored, 'Collection', 'Map') && this.java.safety.of(stored) === 'unsafe'
      );
    });
  }

  /** An LRU map moves an entry each time that it is read. */
  private isAccessOrdered(variable: Variable): boolean {
    const { types, values } = this.java;
    return values.assignedTo(variable).some((value) => {
      if (value.kind !== 'new') return false;
      const order = value.args[2];
      const isOrdered = order?.kind === 'literal' && order.text === 'true' && types.isA(value, 'LinkedHashMap');
      return isOrdered || types.isA(value, 'LRUMap');
    });
  }
}
