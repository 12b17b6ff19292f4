import type { Call, Expr } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { variableOf } from '../../java/tree';
import { isPrimitive, simpleName } from '../../java/types';
import { replace } from '../edits';
import type { Fix, Rule } from '../rule';

const PRIMITIVE_ATOMICS = ['AtomicInteger', 'AtomicLong', 'AtomicBoolean'];
const ATOMICS = [
  ...PRIMITIVE_ATOMICS,
  'AtomicReference',
  'LongAdder',
  'DoubleAdder',
  'AtomicIntegerArray',
  'AtomicLongArray',
  'AtomicReferenceArray',
];
const REFERENCES = ['AtomicReference', 'AtomicStampedReference', 'AtomicMarkableReference'];
const SWAPS = [
  'compareAndSet',
  'weakCompareAndSet',
  'weakCompareAndSetPlain',
  'weakCompareAndSetVolatile',
  'compareAndExchange',
];

export const atomicIdentity: Rule = {
  id: 'atomic-identity',
  severity: 'warning',
  summary: '`equals` is called on an atomic, or compare-and-set on a boxed value: both compare identity.',
  check(java, report) {
    const { types } = java;
    for (const call of java.callsNamed('equals')) {
      const isStatic = call.args.length === 2 && types.isStaticCall(call, 'Objects');
      const [left, right] = isStatic ? call.args : call.args.length === 1 ? [call.receiver, call.args[0]] : [];
      const atomic = [left, right].find(
        (side) => side?.kind !== 'this' && types.of(side ?? call)?.library && types.isA(side, ...ATOMICS),
      );
      const type = atomic && types.of(atomic);
      if (!left || !right || !type || (atomic !== left && !isStatic && java.safety.of(left) !== 'immutable')) continue;
      report({
        at: call.nameSpan,
        message: `${simpleName(type)} does not compare values: \`equals\` is true only for the very same object. Compare the results of \`get()\`.`,
        fixes: [isStatic ? undefined : compareValues(java, call, left, right)],
      });
    }
    for (const call of java.callsNamed(...SWAPS)) {
      const expected = call.args[types.receiverIsA(call, 'AtomicReferenceArray') ? 1 : 0];
      if (!expected || !types.receiverIsA(call, ...REFERENCES, 'AtomicReferenceArray') || !isFreshBox(java, expected))
        continue;
      report({
        at: expected,
        message: `\`${call.name}\` compares identity, and \`${java.source(expected)}\` is not the box that the reference holds, so it can fail although the values are equal. Use AtomicInteger or AtomicLong, or pass the very object that \`get()\` returned.`,
        variable: variableOf(call.receiver),
      });
    }
  },
};

/** Booleans, bytes and the integers from -128 to 127 always get the same box. */
function isFreshBox(java: JavaFile, expected: Expr): boolean {
  const source = java.values.throughLocals(expected);
  const isBoxing = source.kind === 'call' && source.name === 'valueOf' && java.types.isA(source, 'Integer', 'Long');
  const value = (isBoxing && source.args[0]) || expected;
  const type = [java.types.of(value), java.types.of(source)].find(isPrimitive);
  const isArithmetic = source.kind === 'binary' && java.types.isA(source, 'Integer', 'Long', 'Double');
  // Callers box their own values, and none of those is the box that the reference holds.
  const given = variableOf(source);
  if (
    given?.role === 'parameter' &&
    given.parent?.kind === 'method' &&
    !java.calls.allCallersKnown(given.parent) &&
    java.types.isA(given, 'Integer', 'Long', 'Double')
  )
    return true;
  const constant = java.values.integer(value);
  if (constant !== undefined && constant >= -128 && constant <= 127) return false;
  return isArithmetic || (type !== undefined && type.name !== 'boolean' && type.name !== 'byte');
}

function compareValues(java: JavaFile, call: Call, left: Expr, right: Expr): Fix | undefined {
  const { types } = java;
  const isNumber = (side: Expr) => !types.isA(side, 'AtomicBoolean') && types.of(side)?.name !== 'boolean';
  const [one, other] = [left, right].map((side) => {
    if (!/^(name|field-access|call|literal)$/.test(side.kind)) return undefined;
    return types.isA(side, ...PRIMITIVE_ATOMICS)
      ? `${java.source(side)}.get()`
      : isPrimitive(types.of(side))
        ? java.source(side)
        : undefined;
  });
  if (!one || !other || isNumber(left) !== isNumber(right)) return undefined;
  const { parent } = call;
  const isNegated = parent?.kind === 'unary' && parent.end === call.end;
  const whole = isNegated ? parent : call;
  const outer = whole.parent;
  const needsParentheses =
    outer?.kind === 'unary' ||
    outer?.kind === 'cast' ||
    (outer?.kind === 'binary' && !/^(&&|\|\|)$/.test(outer.operator));
  const text = `${one} ${isNegated ? '!=' : '=='} ${other}`;
  return { title: 'Compare the values', edits: [replace(whole, needsParentheses ? `(${text})` : text)] };
}
