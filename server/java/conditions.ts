// Brings conditions to one form, however they are spelt: reversed, negated, as a ternary, an early return or a local.
import type { Expr, If, Loop, Node, Stmt, Ternary } from './ast';
import type { JavaFile } from './file';
import { alwaysExits, isNull, withoutCasts } from './tree';

/** Something that is known to hold. */
export interface Fact {
  /** As written. `values.throughLocals` gives what a local stands for. */
  subject: Expr;
  /** `true` and `false` are said of a boolean subject. The others compare it with `other`. */
  relation: 'null' | 'non-null' | 'true' | 'false' | '==' | '!=' | '<' | '<=' | '>' | '>=';
  other?: Expr;
}

/** A fact with the branch that establishes it. */
export interface Guard extends Fact {
  branch: If | Loop | Ternary | Expr;
  /** The branch's whole condition. */
  condition: Expr;
  /** False when the fact is only one of several that can lead here, as in `a || b`. */
  isCertain: boolean;
}

type Comparison = '==' | '!=' | '<' | '<=' | '>' | '>=';
const NEGATED: Record<Comparison, Comparison> = { '==': '!=', '!=': '==', '<': '>=', '<=': '>', '>': '<=', '>=': '<' };
const MIRRORED: Record<Comparison, Comparison> = { '==': '==', '!=': '!=', '<': '>', '<=': '>=', '>': '<', '>=': '<=' };
const MAX_DEPTH = 40;

/** What is certain when the condition has that truth. */
export function factsOf(java: JavaFile, condition: Expr, truth: boolean): Fact[] {
  return split(java, condition, truth, true, 0).filter(({ isCertain }) => isCertain);
}

/** The facts that lead to a node within its method or lambda, innermost first. A later change does not undo them. */
export function factsAt(java: JavaFile, node: Node): Guard[] {
  const guards: Guard[] = [];
  const learn = (branch: Guard['branch'], condition: Expr, truth: boolean) => {
    for (const { subject, relation, other, isCertain } of split(java, condition, truth, true, 0)) {
      guards.push({ subject, relation, other, isCertain, branch, condition });
    }
  };
  for (let at = node; at.parent && at !== node.code; at = at.parent) {
    const { parent } = at;
    if ((parent.kind === 'if' || parent.kind === 'ternary') && at !== parent.condition) {
      learn(parent, parent.condition, at === parent.whenTrue);
    } else if (parent.kind === 'loop' && parent.condition && parent.form !== 'do' && at === parent.body) {
      learn(parent, parent.condition, true);
    } else if (parent.kind === 'binary' && at === parent.right && /^(&&|\|\|)$/.test(parent.operator)) {
      learn(parent, parent.left, parent.operator === '&&');
    } else if (parent.kind === 'block' || parent.kind === 'case') {
      for (const earlier of parent.statements.slice(0, parent.statements.indexOf(at as Stmt)).reverse()) {
        for (const [branch, truth] of earlyExits(earlier)) learn(branch, branch.condition, truth);
      }
    }
  }
  return guards;
}

/** The tests in a statement that must have had a certain outcome, if the code after it runs. */
function earlyExits(statement: Stmt | undefined): [If, boolean][] {
  switch (statement?.kind) {
    case 'if':
      if (alwaysExits(statement.whenTrue)) return [[statement, false], ...earlyExits(statement.whenFalse)];
      return alwaysExits(statement.whenFalse) ? [[statement, true]] : [];
    case 'block':
      return statement.statements.flatMap(earlyExits);
    case 'synchronized':
      return earlyExits(statement.body);
    case 'try':
      return statement.catches.length === 0 ? earlyExits(statement.body) : [];
    default:
      return [];
  }
}

type Leaning = Fact & { isCertain: boolean };

function split(java: JavaFile, condition: Expr, truth: boolean, isCertain: boolean, depth: number): Leaning[] {
  const expr = withoutCasts(condition);
  const further = (part: Expr, partTruth: boolean, certain = isCertain) =>
    split(java, part, partTruth, certain, depth + 1);
  const nullness = (subject: Expr, isNullWhenTrue: boolean): Leaning[] => [
    { subject: withoutCasts(subject), relation: isNullWhenTrue === truth ? 'null' : 'non-null', isCertain },
  ];
  const plain: Leaning[] = [{ subject: expr, relation: truth ? 'true' : 'false', isCertain }];
  if (depth > MAX_DEPTH) return plain;
  if (expr.kind === 'unary' && expr.operator === '!') return further(expr.operand, !truth);
  if (expr.kind === 'binary') {
    const { operator, left, right } = expr;
    if (/^(&&?|\|\|?)$/.test(operator)) {
      const certain = isCertain && operator.startsWith('&') === truth;
      return [...further(left, truth, certain), ...further(right, truth, certain)];
    }
    if (!(operator in NEGATED)) return plain;
    const isMirrored = left.kind === 'literal';
    const [subject, other] = isMirrored ? [right, left] : [left, right];
    if (isNull(other)) return nullness(subject, operator === '==');
    if (other.kind === 'literal' && other.type === 'boolean') {
      return further(subject, truth === ((operator === '==') === (other.text === 'true')));
    }
    const relation = isMirrored ? MIRRORED[operator as Comparison] : (operator as Comparison);
    return [{ subject: withoutCasts(subject), relation: truth ? relation : NEGATED[relation], other, isCertain }];
  }
  if (expr.kind === 'call') {
    const [argument] = expr.args;
    const testsNull = argument && expr.args.length === 1 && (expr.name === 'isNull' || expr.name === 'nonNull');
    if (testsNull && java.types.isStaticCall(expr, 'Objects')) return nullness(argument, expr.name === 'isNull');
    // A helper such as `isStarted()`, which is one test of this object's state.
    const body =
      argument || (expr.receiver && expr.receiver.kind !== 'this') ? undefined : java.calls.target(expr)?.body;
    const only = body?.statements.length === 1 ? body.statements[0] : undefined;
    if (only?.kind === 'return' && only.value && depth < 4) return further(only.value, truth);
  }
  if (expr.kind === 'name') {
    const value = java.values.throughLocals(expr);
    if (value.kind === 'binary' || value.kind === 'unary' || value.kind === 'call') return further(value, truth);
  }
  return plain;
}
