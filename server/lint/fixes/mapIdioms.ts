// Rewrites a test and a change of a map, set or atomic as the one call that does both.
import type { Call, Expr, If, Span, Stmt, Variable } from '../../java/ast';
import { factsOf } from '../../java/conditions';
import type { JavaFile } from '../../java/file';
import {
  contains,
  enclosingMethod,
  enclosing,
  find,
  isResultIgnored,
  statementOf,
  statementsOf,
  variableOf,
} from '../../java/tree';
import { hasComment, replace } from '../edits';
import type { Edit } from '../rule';

export interface Rewrite {
  /** The method that does it in one step. */
  method: string;
  edits: Edit[];
  /** The code that it replaces. */
  span: Span;
}

/** The one-step form of the code around `act`, which is a `put` or a `set`. */
export function asOneCall(java: JavaFile, act: Call): Rewrite | undefined {
  if (!act.receiver || !isResultIgnored(act)) return undefined;
  const rewrite =
    act.name === 'put'
      ? (asMerge(java, act) ?? asComputeIfAbsent(java, act))
      : act.name === 'set'
        ? (asAdd(java, act) ?? asCompareAndSet(java, act))
        : undefined;
  return rewrite && !rewrite.edits.some((edit) => hasComment(java, edit)) ? rewrite : undefined;
}

function whole(method: string, span: Span, text: string): Rewrite {
  return { method, span, edits: [replace(span, text)] };
}

/** Whether `expr` calls one of these methods on the receiver of `act`, with the same key if it has one. */
function isCallOnSame(java: JavaFile, expr: Expr, act: Call, ...names: string[]): expr is Call {
  if (expr.kind !== 'call' || !names.includes(expr.name) || !expr.receiver || !act.receiver) return false;
  const [key, actKey] = [expr.args[0], act.args[0]];
  const isSameKey =
    act.name !== 'put' || (key !== undefined && actKey !== undefined && java.source(key) === java.source(actKey));
  return isSameKey && java.values.identity(expr.receiver) === java.values.identity(act.receiver);
}

function receiverText(java: JavaFile, act: Call): string {
  return java.text.slice(act.start, act.nameSpan.start);
}

/** `m.put(k, m.getOrDefault(k, 0) + n)` */
function asMerge(java: JavaFile, act: Call): Rewrite | undefined {
  const [key, sum] = act.args;
  if (!key || sum?.kind !== 'binary' || sum.operator !== '+' || !isCallOnSame(java, sum.left, act, 'getOrDefault'))
    return undefined;
  const box = act.receiver && java.types.of(act.receiver)?.args[1]?.library;
  const start = sum.left.args[1];
  const addendType = java.types.of(sum.right)?.name;
  if (!start || java.values.integer(start) !== 0 || (box !== 'Integer' && box !== 'Long')) return undefined;
  if (addendType !== 'int' && addendType !== 'long' && addendType !== `java.lang.${box}`) return undefined;
  const written = java.source(sum.right);
  const widened = sum.right.kind === 'literal' ? `${written}L` : `(long) (${written})`;
  const addend = box === 'Long' && addendType === 'int' ? widened : written;
  return whole('merge', act, `${receiverText(java, act)}merge(${java.source(key)}, ${addend}, ${box}::sum)`);
}

/** The `if` without `else` that holds the call directly, and whose condition is a single fact. */
function soleTest(java: JavaFile, act: Call) {
  const branch = enclosing(act, 'if');
  const statement = statementOf(act);
  if (!branch || branch.whenFalse || !statement || !statementsOf(branch.whenTrue).includes(statement)) return undefined;
  const [fact, ...others] = factsOf(java, branch.condition, true);
  const isCompound = find(branch.condition, 'binary').some(({ operator }) => /^[&|]/.test(operator));
  return fact && others.length === 0 && !isCompound
    ? { branch, fact, statements: statementsOf(branch.whenTrue) }
    : undefined;
}

/** `if (!m.containsKey(k)) m.put(k, v);` and `V v = m.get(k); if (v == null) { v = ...; m.put(k, v); }` */
function asComputeIfAbsent(java: JavaFile, act: Call): Rewrite | undefined {
  const test = soleTest(java, act);
  const [key, value] = act.args;
  if (!test || !key || !value) return undefined;
  const { branch, fact, statements } = test;
  const compute = (made: Expr) => {
    const parameter = freeName(java, act);
    return canBeInLambda(java, made, act)
      ? `${receiverText(java, act)}computeIfAbsent(${java.source(key)}, ${parameter} -> ${java.source(made)})`
      : undefined;
  };
  const isAbsent = isCallOnSame(
    java,
    fact.subject,
    act,
    ...(fact.relation === 'false' ? ['containsKey'] : fact.relation === 'null' ? ['get'] : []),
  );
  if (isAbsent && statements.length === 1 && contains(branch, fact.subject)) {
    const isReady = /^(name|literal|field-access)$/.test(value.kind);
    const call = isReady ? undefined : compute(value);
    if (call) return whole('computeIfAbsent', branch, `${call};`);
    return isReady
      ? whole(
          'putIfAbsent',
          branch,
          `${receiverText(java, act)}putIfAbsent(${java.source(key)}, ${java.source(value)});`,
        )
      : undefined;
  }
  const local = variableOf(fact.subject);
  const lookUp = local?.initializer;
  const made = madeValue(statements, act, value);
  if (fact.relation !== 'null' || !lookUp || !made || !isCallOnSame(java, lookUp, act, 'get')) return undefined;
  const call =
    variableOf(made.target) === local && previousStatement(branch) === local.parent ? compute(made.value) : undefined;
  return call ? whole('computeIfAbsent', { start: lookUp.start, end: branch.end }, `${call};`) : undefined;
}

/** The assignment in `v = ...; m.put(k, v);` or `m.put(k, v = ...);`. */
function madeValue(statements: Stmt[], act: Call, value: Expr) {
  if (statements.length === 1) return value.kind === 'assign' ? value : undefined;
  const first = statements[0]?.kind === 'expression' ? statements[0].expression : undefined;
  const isPair = statements.length === 2 && first?.kind === 'assign' && statements[1] === act.parent;
  return isPair && variableOf(first.target) === variableOf(value) ? first : undefined;
}

function previousStatement(branch: If): Stmt | undefined {
  const siblings = branch.parent?.kind === 'block' ? branch.parent.statements : [];
  return siblings[siblings.indexOf(branch) - 1];
}

/** A lambda cannot throw a checked exception or use a changing local, and this one must not use the map again. */
function canBeInLambda(java: JavaFile, made: Expr, act: Call): boolean {
  const method = enclosingMethod(act);
  const mayThrow = (method?.throws.length ?? 0) > 0 || enclosing(act, 'try') !== undefined;
  const map = variableOf(act.receiver);
  const usesMap = find(made, 'call').some((call) => {
    const target = java.calls.target(call);
    const run = target?.body ? [...java.threads.runBy(target)] : [];
    return run.some((code) => java.accesses.in(code).some(({ variable }) => variable === map));
  });
  const isFixed = ({ variable }: { variable?: Variable }) =>
    !variable || (variable !== map && (variable.role === 'field' || java.values.changesOf(variable).length === 0));
  return !mayThrow && !usesMap && find(made, 'name', true).every(isFixed);
}

function freeName(java: JavaFile, at: Call): string {
  const method = enclosingMethod(at);
  const taken = new Set(
    method && [...find(method, 'variable', true), ...find(method, 'name', true)].map(({ name }) => name),
  );
  let name = 'key';
  for (let count = 1; taken.has(name); count++) name = count === 1 ? 'absent' : `absent${count}`;
  return name;
}

/** `a.set(a.get() + n)` */
function asAdd(java: JavaFile, act: Call): Rewrite | undefined {
  const [sum] = act.args;
  if (
    sum?.kind !== 'binary' ||
    !/^[+-]$/.test(sum.operator) ||
    !java.types.isA(act.receiver, 'AtomicInteger', 'AtomicLong')
  )
    return undefined;
  const [read, addend] =
    sum.operator === '+' && isCallOnSame(java, sum.right, act, 'get') ? [sum.right, sum.left] : [sum.left, sum.right];
  const readsAgain = find(addend, 'call').some((call) => isCallOnSame(java, call, act, 'get'));
  if (!isCallOnSame(java, read, act, 'get') || readsAgain || soleTest(java, act)) return undefined;
  const text = java.source(addend);
  const isNegative = sum.operator === '-';
  const method = text === '1' ? (isNegative ? 'decrementAndGet' : 'incrementAndGet') : 'addAndGet';
  const negated = /^(binary|ternary|unary)$/.test(addend.kind) ? `-(${text})` : `-${text}`;
  return whole(method, act, `${receiverText(java, act)}${method}(${text === '1' ? '' : isNegative ? negated : text})`);
}

/** `if (!a.get()) { a.set(true); ... }` and `if (a.get() == null) a.set(v);` */
function asCompareAndSet(java: JavaFile, act: Call): Rewrite | undefined {
  const test = soleTest(java, act);
  const [value] = act.args;
  if (!test || !value || test.statements[0] !== act.parent || !isCallOnSame(java, test.fact.subject, act, 'get'))
    return undefined;
  const { branch, fact, statements } = test;
  const isComparable = fact.relation === '==' && fact.other && !java.types.isA(act.receiver, 'AtomicReference');
  const expected =
    isComparable && fact.other ? java.source(fact.other) : /^(true|false|null)$/.exec(fact.relation)?.[0];
  if (expected === undefined || !contains(branch, fact.subject)) return undefined;
  const call = `${receiverText(java, act)}compareAndSet(${expected}, ${java.source(value)})`;
  const [own, next] = statements;
  if (!own || !next) return whole('compareAndSet', branch, `${call};`);
  // The value would now be made even when the test fails.
  if (!/^(name|literal|field-access)$/.test(value.kind)) return undefined;
  return {
    method: 'compareAndSet',
    span: branch,
    edits: [replace(branch.condition, call), replace({ start: own.start, end: next.start }, '')],
  };
}
