import type { Access } from '../../java/accesses';
import type { Assign, Binary, Expr, Variable } from '../../java/ast';
import { factsAt } from '../../java/conditions';
import type { JavaFile } from '../../java/file';
import { contains, has, isResultIgnored, variableOf } from '../../java/tree';
import { addModifier, changeModifier, insert, isDeclaredAlone, replace, useType } from '../edits';
import type { Edit, Fix } from '../rule';
import { dependsOn } from '../state/dependence';

const ATOMICS = new Map([
  ['int', 'AtomicInteger'],
  ['long', 'AtomicLong'],
]);

/** Turns a private `int` or `long` into an atomic, with all its uses. Not offered where one would stay two steps. */
export function makeAtomic(java: JavaFile, field: Variable): Fix | undefined {
  const { type, initializer } = field;
  const simpleName = type?.dimensions === 0 ? ATOMICS.get(type.name) : undefined;
  if (!type || !simpleName || !has(field, 'private') || !isDeclaredAlone(java, field) || field.annotations.length > 0)
    return undefined;
  // A serialized form, an updater or a VarHandle would still expect the primitive.
  const isNamedInText = java.all('literal').some(({ text }) => text === `"${field.name}"`);
  if (isNamedInText || (!has(field, 'static') && java.types.isA(field.owner, 'Serializable'))) return undefined;
  // Backwards, so that in `n = other.n` the `.get()` comes before the `)` that goes in at the same place.
  const uses = java.accesses
    .of(field)
    .toReversed()
    .map((access) => rewrite(java, access));
  if (uses.includes(undefined)) return undefined;
  const { name, imports } = useType(java, `java.util.concurrent.atomic.${simpleName}`);
  const creation = initializer
    ? [
        replace(
          { start: field.nameSpan.end, end: initializer.start },
          ` = new ${name}(${opening(java, field.nameSpan.end, initializer)}`,
        ),
        insert(field.end, ')'),
      ]
    : [insert(field.end, ` = new ${name}()`)];
  const modifiers = has(field, 'volatile')
    ? changeModifier(java, field, 'volatile', 'final')
    : [addModifier(java, field, 'final')];
  return {
    title: `Make \`${field.name}\` an ${simpleName}`,
    edits: [...imports, ...modifiers, replace(type, name), ...creation, ...uses.flatMap((edits) => edits ?? [])],
  };
}

/** The parentheses and comments that stand before a value, after the operator that is replaced. */
function opening(java: JavaFile, from: number, value: Expr): string {
  return java.text.slice(from, value.start).replace(/^[^=]*=\s*/, '');
}

function rewrite(java: JavaFile, { node, kind, variable }: Access): Edit[] | undefined {
  const change = node.parent;
  if (kind === 'read') return isOperandOfOwnUpdate(java, node) ? [] : [insert(node.end, '.get()')];
  if (change?.kind !== 'assign' && change?.kind !== 'increment') return undefined;
  const isTested = factsAt(java, change).some(({ subject, other }) =>
    [subject, other].some((side) => side && dependsOn(java, side, variable)),
  );
  if (isTested || (change.start !== node.start && change.kind === 'assign')) return undefined;
  if (change.kind === 'increment') {
    const verb = change.operator === '++' ? 'Increment' : 'Decrement';
    const method = change.isPrefix || isResultIgnored(change) ? `${verb.toLowerCase()}AndGet` : `getAnd${verb}`;
    return [replace(change, `${java.source(node)}.${method}()`)];
  }
  const sum = ownSum(java, change);
  const operator = sum?.operator ?? change.operator.slice(0, -1);
  const operand = sum?.right ?? change.value;
  const operandType = java.types
    .of(operand)
    ?.name.replace(/^java\.lang\.(Integer|Long)$/, (_, box) => (box === 'Long' ? 'long' : 'int'));
  const fits =
    operandType === 'int' ||
    operandType === variable.type?.name ||
    (change.operator === '=' && operandType !== 'double');
  if (!fits || dependsOn(java, operand, variable) || !/^[+-]?$/.test(operator)) return undefined;
  if (operator === '' && !isResultIgnored(change) && change.parent?.kind !== 'lambda') return undefined;
  const between = java.text.slice(node.end, operand.start);
  if (sum && (between.includes('(') || sum.end !== change.end)) return undefined;
  const before = sum ? '' : opening(java, node.end, operand);
  const needsParentheses = operator === '-' && before === '' && /^(binary|ternary|unary|assign)$/.test(operand.kind);
  const call = operator === '' ? '.set(' : `.addAndGet(${operator === '-' ? '-' : ''}${needsParentheses ? '(' : ''}`;
  return [
    replace({ start: node.end, end: operand.start }, call + before),
    insert(change.end, needsParentheses ? '))' : ')'),
  ];
}

/** The value of `n = n + x` or `n = n - x`, where both are the field of one object. */
function ownSum({ values }: JavaFile, { operator, target, value }: Assign): Binary | undefined {
  const isSum = operator === '=' && value.kind === 'binary' && /^[+-]$/.test(value.operator);
  if (!isSum || variableOf(value.left) !== variableOf(target)) return undefined;
  return values.identity(value.left) === values.identity(target) ? value : undefined;
}

function isOperandOfOwnUpdate(java: JavaFile, node: Expr): boolean {
  const assignment = node.parent?.parent;
  const sum = assignment?.kind === 'assign' ? ownSum(java, assignment) : undefined;
  return sum !== undefined && contains(sum.left, node);
}
