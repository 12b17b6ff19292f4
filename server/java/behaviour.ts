// What a method does, in a form that outlives its tree, so that rules can follow calls into other files.
// It is worked out from one file alone, so types are named as they were written and resolved by whoever reads it.
import type { Call, Code, Expr, Method, Node, Span, TypeRef, Variable } from './ast';
import { factsAt } from './conditions';
import type { JavaFile } from './file';
import { libraryTypeNamed } from './library';
import type { Acquisition, Lock } from './lock';
import { append, cached, NONE, once } from './memo';
import { enclosingMethod, has, namesStaticFinal, variableOf } from './tree';
import { dottedName } from './types';

/** How code reaches an object: from a root, through fields and through getters, which end in `()`. */
export interface Path {
  /** `this`, `class` for a type's statics, a parameter's position, or a local's identity. */
  root: string | number;
  /** The name of the root's type. */
  type: string;
  members: string[];
}

export interface LockUse extends Pick<Lock, 'kind' | 'mode' | 'name'> {
  path: Path;
  /** The declared type of the lock object, as written. */
  typeName?: string;
}

/** The taking of a lock, or a call that may take one. */
export interface Step {
  at: Span;
  /** The locks that the code itself has taken by then. */
  held: readonly LockUse[];
  /** The keys of all that are held, those of its callers too. */
  heldKeys: readonly string[];
  lock?: LockUse;
  /** A method reference does not show how many arguments it takes. */
  call?: { receiver: Path; name: string; args: (Path | undefined)[]; isReference?: boolean };
  /** Whether a comparison leads here, as when locks are taken in the order of an id. */
  isOrdered: boolean;
}

export class Behaviour {
  constructor(private readonly java: JavaFile) {}

  /** The steps of code in any file, with those of the lambdas that it runs at once. */
  stepsOf(code: Code): readonly Step[] {
    if (this.java.declares(code)) return this.ownSteps(code);
    const file = this.java.summaryOf(code.owner);
    return (code.kind === 'method' && file && !file.isInert(code) && file.steps().get(code)) || NONE;
  }

  /** False only for a method of another file that takes no lock by itself, which spares analysing that file. */
  mayLock(method: Method): boolean {
    return this.java.declares(method) || (this.java.summaryOf(method.owner)?.mayLockIn(method) ?? false);
  }

  /** The steps that the code makes while it holds a lock of its own. */
  stepsHolding(code: Code): readonly Step[] {
    if (this.java.declares(code) && !this.mayHoldLocks().has(code)) return NONE;
    return this.stepsOf(code).filter(({ held }) => held.length > 0);
  }

  /** A lambda may run inside a lock that a helper takes. */
  private readonly mayHoldLocks = once(() => {
    const { locks, threads } = this.java;
    const lambdas = this.java.all('lambda');
    const places = [...locks.acquisitions.map(({ node }) => node), ...lambdas];
    return new Set([...lambdas, ...places.map((node) => (node.kind === 'method' ? node : threads.runnerOf(node)))]);
  });

  private readonly ownSteps = cached((code: Code): Step[] => {
    const { java } = this;
    const steps: Step[] = [];
    const unheldCalls = new Set<string>();
    for (const node of this.nodesByRunner().get(code) ?? NONE) {
      const acquisition = this.acquisitions().byNode.get(node);
      const lock = acquisition && this.useOf(acquisition);
      const call = acquisition ? undefined : this.callAt(node);
      if (!lock && !call) continue;
      const all = this.acquisitions().byNode.size > 0 ? (acquisition?.held ?? java.locks.heldAt(node)) : NONE;
      if (call && all.length === 0) {
        const key = `${call.receiver.root} ${call.receiver.type} ${call.receiver.members.join()} ${call.name} ${call.args.length}`;
        if (unheldCalls.has(key)) continue;
        unheldCalls.add(key);
      }
      const taken = all.flatMap(({ origin, at }) => (origin === 'here' && this.acquisitions().byPlace.get(at)) || []);
      const { start, end } =
        node.kind === 'call' || node.kind === 'method'
          ? node.nameSpan
          : node.kind === 'synchronized'
            ? node.monitor
            : node;
      steps.push({
        at: { start, end },
        held: taken.length > 0 ? taken.flatMap((each) => this.useOf(each) ?? []) : NONE,
        heldKeys: all.length > 0 ? all.map(({ key }) => key) : NONE,
        // A tryLock gives up instead of waiting, so it cannot be what completes a deadlock.
        lock: node.kind === 'call' && node.name.startsWith('try') ? undefined : lock,
        call,
        isOrdered: all.length > 0 && this.isOrdering(node),
      });
    }
    return steps;
  });

  /** A test of a balance before a transfer orders nothing. A comparison before the first lock may. */
  private isOrdering(node: Node): boolean {
    const first = this.java.locks.heldAt(node).at(-1);
    return factsAt(this.java, node).some(({ relation, condition, subject, other }) => {
      const isLikeWithLike =
        sortOf(subject) === sortOf(other) ||
        (subject.kind === 'call' && subject.name.startsWith('compare')) ||
        variableOf(subject)?.role === 'local';
      return /^[<>]/.test(relation) && isLikeWithLike && first !== undefined && condition.end <= first.at.start;
    });
  }

  private readonly nodesByRunner = once(() => {
    const { java } = this;
    const nodes = new Map<Code | undefined, Node[]>();
    for (const node of this.acquisitions().byNode.keys()) {
      if (node.kind !== 'call') append(nodes, node.kind === 'method' ? node : java.threads.runnerOf(node), node);
    }
    for (const call of java.all('call')) append(nodes, java.threads.runnerOf(call), call);
    for (const reference of java.all('method-ref')) {
      if (java.threads.timing(reference) === 'now') append(nodes, java.threads.runnerOf(reference), reference);
    }
    return nodes;
  });

  private readonly acquisitions = once(() => {
    const all = this.java.locks.acquisitions;
    return {
      byNode: new Map(all.map((each) => [each.node, each])),
      byPlace: new Map(all.map((each) => [each.lock.at, each])),
    };
  });

  private readonly useOf = cached(({ lock, node }: Acquisition): LockUse | undefined => {
    const { kind, mode, name, variable } = lock;
    const object = node.kind === 'synchronized' ? node.monitor : node.kind === 'call' ? node.receiver : undefined;
    const method = enclosingMethod(node);
    if (!method) return undefined;
    const own: Path = { root: has(method, 'static') ? 'class' : 'this', type: method.owner.qualifiedName, members: [] };
    const byAnnotation = node.kind === 'method' && !has(node, 'synchronized');
    const path = object ? this.pathOf(object) : byAnnotation ? { ...own, members: [name] } : own;
    return path && { kind, mode, name, path, typeName: variable?.type?.name };
  });

  private callAt(node: Node): Step['call'] {
    if (node.kind !== 'method-ref') return node.kind === 'call' ? this.callOf(node) : undefined;
    const path = this.pathOf(node.receiver);
    if (!path || node.name === 'new' || libraryTypeNamed(path.type)) return undefined;
    // `Listener::changed` runs on some object of that type.
    const isUnbound = path.root === 'class' && path.members.length === 0;
    const receiver = isUnbound ? { ...path, root: `local:${this.java.path}@${node.start}` } : path;
    return { receiver, name: node.name, args: [], isReference: true };
  }

  private callOf(call: Call): Step['call'] {
    const { receiver, name } = call;
    const written = receiver?.kind === 'cast' ? receiver.type : variableOf(receiver)?.type;
    if (name === 'this' || name === 'super' || (written && libraryTypeNamed(written.name))) return undefined;
    const target = receiver ? undefined : this.java.calls.target(call);
    const path = receiver ? this.pathOf(receiver) : this.implied(call, target);
    if (!path || (path.root === 'class' && path.members.length === 0 && libraryTypeNamed(path.type))) return undefined;
    return {
      receiver: path,
      name,
      args: call.args.map((argument) => (argument.kind === 'call' ? undefined : this.pathOf(argument))),
    };
  }

  private implied(use: Node, member: Method | Variable | undefined): Path | undefined {
    const owner = member?.owner ?? use.code?.owner;
    if (!owner) return undefined;
    if (member && has(member, 'static')) return { root: 'class', type: owner.qualifiedName, members: [] };
    return { root: 'this', type: this.java.values.implicitReceiver(use, owner).qualifiedName, members: [] };
  }

  private pathOf(expr: Expr, depth = 0): Path | undefined {
    const { values } = this.java;
    if (expr.kind === 'cast') return narrowed(this.pathOf(expr.operand, depth), expr.type);
    const extend = (path: Path | undefined, member: string) => path && { ...path, members: [...path.members, member] };
    if (depth > 6) return undefined;
    const typeName = dottedName(expr);
    if (typeName && /(^|\.)[A-Z]\w*[a-z]\w*$/.test(typeName)) return { root: 'class', type: typeName, members: [] };
    switch (expr.kind) {
      case 'this': {
        const type = values.typeOfThis(expr);
        const name = expr.isSuper ? type?.superclass?.name : type?.qualifiedName;
        return name === undefined ? undefined : { root: 'this', type: name, members: [] };
      }
      case 'class-literal':
        return { root: 'class', type: expr.type.name, members: [] };
      case 'call': {
        if (expr.args.length > 0) return undefined;
        const holder = expr.receiver
          ? this.pathOf(expr.receiver, depth + 1)
          : this.implied(expr, this.java.calls.target(expr));
        return /^(read|write)Lock$/.test(expr.name)
          ? holder
          : extend(holder, variableOf(values.getterResult(expr))?.name ?? `${expr.name}()`);
      }
      case 'name':
      case 'field-access': {
        const { variable } = expr;
        if (variable && variable.role !== 'field') return this.pathOfLocal(expr, variable, depth);
        const isImplied = expr.kind === 'name' || (variable && has(variable, 'static'));
        const holder = isImplied ? this.implied(expr, variable) : this.pathOf(expr.object, depth + 1);
        const half = variable && /Lock$/.test(variable.type?.name ?? '') ? values.soleValue(variable) : undefined;
        const whole =
          half?.kind === 'call' && /^(read|write)Lock$/.test(half.name) ? variableOf(half.receiver) : undefined;
        return extend(holder, (whole ?? expr).name);
      }
      default:
        return undefined;
    }
  }

  private pathOfLocal(use: Expr, local: Variable, depth: number): Path | undefined {
    const { values } = this.java;
    const source =
      local.parent?.kind === 'instanceof' && local.parent.bindings.length === 1
        ? local.parent.operand
        : values.throughLocals(use);
    const aliased = source !== use && source.kind !== 'call' ? this.pathOf(source, depth + 1) : undefined;
    if (aliased) return narrowed(aliased, local.type);
    const position =
      local.parent?.kind === 'method' && values.changesOf(local).length === 0
        ? local.parent.parameters.indexOf(local)
        : -1;
    const type = local.type?.name ?? (source.kind === 'new' ? source.type.name : '');
    return {
      root: position >= 0 && use.code?.owner === local.owner ? position : `local:${this.java.path}@${local.start}`,
      type,
      members: [],
    };
  }
}

/** The parameter of `equals` has its real type only where it is cast. */
function narrowed(path: Path | undefined, type: TypeRef | undefined): Path | undefined {
  return path?.type === 'Object' && path.members.length === 0 && type ? { ...path, type: type.name } : path;
}

/** Two ids come from the same sort of place, unlike an amount and its limit. */
function sortOf(side: Expr | undefined): 'constant' | 'parameter' | 'state' {
  if (side?.kind === 'literal' || namesStaticFinal(side)) return 'constant';
  return variableOf(side)?.role === 'parameter' ? 'parameter' : 'state';
}
