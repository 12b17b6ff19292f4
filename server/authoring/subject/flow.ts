// Where values come from, looking through locals and into the methods that an operation calls.
import type { Call, Expr, Method, MethodRef, New, Node, Variable } from '../../java/ast';
import { cached } from '../../java/memo';
import {
  alwaysExits,
  ancestorsInCode,
  enclosing,
  enclosingMethod,
  find,
  forEachChild,
  returnedValues,
  variableOf,
} from '../../java/tree';
import type { Sources } from './sources';

/** One method on the way from an operation to a place in the code. */
export interface Frame {
  method: Method;
  calledAt?: Site<Call | New | MethodRef>;
}

export interface Site<Kind extends Node = Node> {
  node: Kind;
  frame: Frame;
}

export interface Guard extends Site<Expr> {
  /** What the condition must be for the guarded code to run. */
  holds: boolean;
}

export interface Dependencies {
  fields: Set<Variable>;
  /** Those of the operation itself. */
  parameters: Set<Variable>;
  /** What goes into the value from outside the project. */
  libraryCalls: Site<Call | New>[];
}

const DEEPEST_CALL = 6;
const MOST_STEPS = 500;
const GIVES_ITS_ARGUMENT = /^(requireNonNull|checkNotNull|cast)$/;
export const FILLS_ITS_ARGUMENT = /^(nextBytes|shuffle)$/;
const GIVES_VIEW = /^(keySet|values|entrySet|iterator|listIterator)$/;
const GIVES_CONTENT = /^(get|getOrDefault|computeIfAbsent|putIfAbsent|peek|getFirst|getLast)$/;

export class Flow {
  constructor(private readonly sources: Sources) {}

  /** The frame of the project's method that a call runs. None for a library, or for recursion. */
  readonly enter = perSite((site: Site<Call | New | MethodRef>): Frame | undefined => {
    const method = this.sources.callee(site.node);
    const callers = framesOf(site.frame);
    const isNew = method?.body && callers.length < DEEPEST_CALL && !callers.some((frame) => frame.method === method);
    return isNew ? { method, calledAt: site } : undefined;
  });

  fieldAt(node: Node): Variable | undefined {
    const variable = node.kind === 'name' || node.kind === 'field-access' ? node.variable : undefined;
    return variable?.role === 'field' ? this.sources.field(variable) : undefined;
  }

  /** The expressions whose value this one may have: fields, literals, the operation's parameters, computations. */
  readonly origins = perSite((start: Site<Expr>): Site<Expr>[] => {
    const found: Site<Expr>[] = [];
    this.search([start], (site) => {
      const next = this.aliases(site);
      // `local = field = value` gives the field's value too.
      if (next.length === 0) found.push(site);
      return next;
    });
    return found;
  });

  /** The fields that hold this value, or hold the map, list or reference that it was taken from. */
  holders(start: Site<Expr>): { field: Variable; isContent: boolean }[] {
    const found: { field: Variable; isContent: boolean }[] = [];
    const seen = new Set<Node>();
    const collect = (from: Site<Expr>, isContent: boolean) => {
      for (const { node, frame } of this.origins(from).filter((origin) => !seen.has(origin.node))) {
        seen.add(node);
        const field = this.fieldAt(node);
        if (field) found.push({ field, isContent });
        else if (node.kind === 'index') collect({ node: node.array, frame }, true);
        else if (node.kind === 'call' && node.receiver && GIVES_CONTENT.test(node.name)) {
          collect({ node: node.receiver, frame }, true);
        } else if (node.kind === 'call' && node.receiver && GIVES_VIEW.test(node.name)) {
          collect({ node: node.receiver, frame }, isContent);
        }
      }
    };
    collect(start, false);
    return found;
  }

  returned(frame: Frame): Site<Expr>[] {
    return this.returnedBy(frame.method).map((node) => ({ node, frame }));
  }

  /** The same, with what an `Optional` is made of in its place. */
  unwrapped(frame: Frame): Site<Expr>[] {
    return this.returned(frame).flatMap((site) => {
      const { node } = site;
      const isWrapped = node.kind === 'call' && node.receiver?.kind === 'name' && node.receiver.name === 'Optional';
      return isWrapped ? node.args.map((inner) => ({ node: inner, frame })) : site;
    });
  }

  private readonly returnedBy = cached(returnedValues);

  /** All that goes into computing the values. */
  dependencies(values: Site[]): Dependencies {
    const each = values.map((value) => this.dependenciesOf(value));
    if (each.length === 1 && each[0]) return each[0];
    return {
      fields: new Set(each.flatMap(({ fields }) => [...fields])),
      parameters: new Set(each.flatMap(({ parameters }) => [...parameters])),
      libraryCalls: each.flatMap(({ libraryCalls }) => libraryCalls),
    };
  }

  private readonly dependenciesOf = perSite((value: Site): Dependencies => {
    const found: Dependencies = { fields: new Set(), parameters: new Set(), libraryCalls: [] };
    this.search([value], (site) => {
      const { node, frame } = site;
      const next: Site[] = [];
      const field = this.fieldAt(node);
      if (field) found.fields.add(field);
      if (node.kind === 'name' && node.variable && !field) {
        if (!frame.calledAt && frame.method.parameters.includes(node.variable)) found.parameters.add(node.variable);
        return [
          ...this.definitions(node.variable, frame),
          ...this.contributions(node.variable).map((part) => ({ node: part, frame })),
        ];
      }
      if (node.kind === 'call' || node.kind === 'new') {
        const callee = this.enter({ node, frame });
        if (callee && node.kind === 'call')
          return [...this.returned(callee), ...(node.receiver ? [{ node: node.receiver, frame }] : [])];
        if (!callee) found.libraryCalls.push({ node, frame });
      }
      if (node.kind === 'assign' && node.operator === '=') return [{ node: node.value, frame }];
      forEachChild(node, (child) => next.push({ node: child, frame }));
      return next;
    });
    return found;
  });

  /** The conditions on the way from the operation's start to this place. */
  readonly guards = perSite(({ node, frame }: Site): Guard[] => {
    const guards: Guard[] = frame.calledAt ? [...this.guards(frame.calledAt)] : [];
    const chain = [node, ...ancestorsInCode(node)];
    chain.forEach((child, index) => {
      const parent = chain[index + 1];
      if ((parent?.kind === 'if' || parent?.kind === 'ternary') && child !== parent.condition) {
        guards.push({ node: parent.condition, frame, holds: child === parent.whenTrue });
      } else if (parent?.kind === 'loop' && parent.form === 'while' && parent.condition && child === parent.body) {
        guards.push({ node: parent.condition, frame, holds: true });
      } else if (parent?.kind === 'block') {
        const earlier = parent.statements.filter((statement) => statement.end <= child.start);
        guards.push(...earlier.flatMap((statement) => this.exitGuards({ node: statement, frame })));
      }
    });
    return guards;
  });

  /** What a local or parameter is given: by its caller, its declaration, assignments, and the loop that it heads. */
  definitions(variable: Variable, frame: Frame): Site<Expr>[] {
    const own = this.sources.assignedTo(variable).map((node) => ({ node, frame }));
    const position = frame.method.parameters.indexOf(variable);
    const call = frame.calledAt;
    const argument = call && call.node.kind !== 'method-ref' ? call.node.args[position] : undefined;
    return call && argument ? [{ node: argument, frame: call.frame }, ...own] : own;
  }

  /** What must hold to get past a statement that may return or throw, such as a validating call. */
  private exitGuards({ node, frame }: Site): Guard[] {
    if (node.kind === 'if' && alwaysExits(node.whenTrue)) return [{ node: node.condition, frame, holds: false }];
    if (node.kind === 'if' && alwaysExits(node.whenFalse)) return [{ node: node.condition, frame, holds: true }];
    if (node.kind === 'synchronized')
      return node.body.statements.flatMap((inner) => this.exitGuards({ node: inner, frame }));
    const callee =
      node.kind === 'expression' && node.expression.kind === 'call' && this.enter({ node: node.expression, frame });
    if (!callee) return [];
    const checks = callee.method.body?.statements.filter((statement) => find(statement, 'throw').length > 0) ?? [];
    return checks.flatMap((check) => this.exitGuards({ node: check, frame: callee }));
  }

  /** What changes a local after it is defined: `total += x`, `builder.append(x)`, or the loop over a collection. */
  private readonly contributions = cached((variable: Variable): Node[] => {
    const body = enclosingMethod(variable)?.body;
    if (!body) return [];
    const isRoot = (expr: Expr | undefined): boolean =>
      expr?.kind === 'call'
        ? isRoot(expr.receiver)
        : variableOf(expr?.kind === 'index' ? expr.array : expr) === variable;
    return [
      ...find(body, 'assign', true).flatMap(({ target, value }) => (isRoot(target) ? [value] : [])),
      ...find(body, 'expression', true).flatMap(({ expression }) =>
        expression.kind === 'call' &&
        (isRoot(expression) || (FILLS_ITS_ARGUMENT.test(expression.name) && expression.args.some(isRoot)))
          ? [expression]
          : [],
      ),
      ...find(body, 'loop', true).flatMap((loop) =>
        loop.variable === variable && loop.iterable ? [loop.iterable] : [],
      ),
    ];
  });

  private aliases({ node, frame }: Site<Expr>): Site<Expr>[] {
    const here = (...nodes: Expr[]) => nodes.map((inner) => ({ node: inner, frame }));
    switch (node.kind) {
      case 'cast':
        return here(node.operand);
      case 'ternary':
        return here(node.whenTrue, node.whenFalse);
      case 'assign':
        return node.operator === '=' ? here(node.target, node.value) : [];
      case 'name':
        return node.variable && node.variable.role !== 'field' ? this.definitions(node.variable, frame) : [];
      case 'call': {
        const callee = this.enter({ node, frame });
        if (callee) return this.returned(callee);
        return GIVES_ITS_ARGUMENT.test(node.name) ? here(...node.args.slice(0, 1)) : [];
      }
      default:
        return [];
    }
  }

  /** Visits each place once for each call that leads to it. */
  private search<Kind extends Node>(starts: Site<Kind>[], expand: (site: Site<Kind>) => Site<Kind>[]): void {
    const seen = new Map<Node, Set<Node | undefined>>();
    const pending = [...starts];
    for (const site of pending) {
      const callers = seen.get(site.node) ?? new Set();
      if (callers.has(site.frame.calledAt?.node)) continue;
      seen.set(site.node, callers.add(site.frame.calledAt?.node));
      if (pending.length < MOST_STEPS) pending.push(...expand(site));
    }
  }
}

/** Remembers the answer for each place. */
function perSite<Kind extends Node, Answer>(compute: (site: Site<Kind>) => Answer): (site: Site<Kind>) => Answer {
  const byFrame = new WeakMap<Frame, Map<Node, Answer>>();
  return (site) => {
    const answers = byFrame.get(site.frame) ?? new Map<Node, Answer>();
    byFrame.set(site.frame, answers);
    if (!answers.has(site.node)) answers.set(site.node, compute(site));
    return answers.get(site.node) as Answer;
  };
}

/** Innermost first. */
export function framesOf(frame: Frame): Frame[] {
  return frame.calledAt ? [frame, ...framesOf(frame.calledAt.frame)] : [frame];
}

/** Whether one call of the operation may run the place many times. A lambda may be the body of `forEach`. */
export function isInLoop(site: Site): boolean {
  return [site, ...framesOf(site.frame).flatMap((frame) => frame.calledAt ?? [])].some(
    ({ node }) => enclosing(node, 'loop') ?? node.code?.kind === 'lambda',
  );
}

/** For a place that only a `catch` leads to: the calls in its `try`. */
export function triedCalls(site: Site): Call[] {
  return [site, ...framesOf(site.frame).flatMap((frame) => frame.calledAt ?? [])].flatMap(({ node }) => {
    const attempt = enclosing(node, 'catch')?.parent;
    return attempt?.kind === 'try' ? find(attempt.body, 'call') : [];
  });
}

/** Simple conditions that together make the guard come out right. Of two alternatives, it takes the first. */
export function partsOf(guard: Guard): Guard[] {
  const { node, holds } = guard;
  if (node.kind === 'unary' && node.operator === '!') return partsOf({ ...guard, node: node.operand, holds: !holds });
  if (node.kind !== 'binary' || !/^(&&|\|\|)$/.test(node.operator)) return [guard];
  const sides = holds === (node.operator === '&&') ? [node.left, node.right] : [node.left];
  return sides.flatMap((side) => partsOf({ ...guard, node: side }));
}
