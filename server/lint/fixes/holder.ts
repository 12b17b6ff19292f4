import type { Expr, Method, Node } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { contains, find, has, isNull, returnedValues, variableOf, walk } from '../../java/tree';
import {
  addMember,
  changeModifier,
  hasComment,
  indentAt,
  isDeclaredAlone,
  layOut,
  remove,
  replace,
  startsLine,
} from '../edits';
import type { Fix } from '../rule';
import type { LazyInit } from '../state/lazyInit';

/** Moves a lazily made static into a nested class, which the JVM initialises once, on first use. */
export function useHolderClass(java: JavaFile, { field, write, value }: LazyInit): Fix | undefined {
  const getter = write.code;
  const { owner, parent: declaration, type } = field;
  const made = java.values.throughLocals(value);
  if (!has(field, 'static') || !has(field, 'private') || !isDeclaredAlone(java, field) || !declaration || !type)
    return undefined;
  if (getter.kind !== 'method' || !getter.body || getter.owner !== owner || getter.throws.length > 0) return undefined;
  if (field.annotations.length > 0 || (field.initializer && !isNull(field.initializer)) || owner.code) return undefined;
  if (!java.referencesTo(field).every((use) => contains(getter, use)) || !isStaticExpression(java, made))
    return undefined;
  if (!onlyInitialises(java, getter, made, field) || hasComment(java, getter.body) || hasComment(java, declaration))
    return undefined;

  const taken = new Set(java.all('type').map(({ name }) => name));
  const holder = ['Holder', `${field.name.charAt(0).toUpperCase()}${field.name.slice(1)}Holder`].find(
    (name) => !taken.has(name),
  );
  if (!holder) return undefined;
  const constant = field.name.replace(/([a-z\d])([A-Z])/g, '$1_$2').toUpperCase();
  if (find(made, 'name', true).some(({ name }) => name === constant)) return undefined;
  const result = `return ${holder}.${constant};`;
  const body = startsLine(java, getter.body.end - 1)
    ? layOut(java, indentAt(java, getter.start), ['{', `\t${result}`, '}'])
    : `{ ${result} }`;
  return {
    title: `Make \`${field.name}\` in a holder class`,
    edits: [
      remove(java, declaration),
      ...changeModifier(java, getter, 'synchronized'),
      replace(getter.body, body),
      addMember(java, owner, [
        `private static final class ${holder} {`,
        `\tstatic final ${java.source(type)} ${constant} = ${java.source(made)};`,
        '}',
      ]),
    ],
  };
}

/** Whether the expression means the same in a static initialiser. */
function isStaticExpression(java: JavaFile, made: Expr): boolean {
  let isStatic = made.kind === 'new' || made.kind === 'call';
  walk(made, (node) => {
    const used =
      node.kind === 'name'
        ? node.variable
        : node.kind === 'call' && !node.receiver
          ? java.calls.target(node)
          : undefined;
    if (node.kind === 'this' || (used && !has(used, 'static') && !contains(made, used))) isStatic = false;
  });
  return isStatic;
}

/** Whether the method does nothing but test, lock, make, store and return the value. */
function onlyInitialises(java: JavaFile, getter: Method, made: Expr, field: Node): boolean {
  let isPlain = returnedValues(getter).length > 0;
  walk(getter, (node) => {
    if (node === made) return false;
    const variable = node.kind === 'name' || node.kind === 'field-access' ? variableOf(node) : undefined;
    const isOtherState =
      variable !== undefined && variable !== field && variable.role !== 'local' && node.parent?.kind !== 'synchronized';
    const isNullTest =
      node.kind === 'call' && /^(isNull|nonNull)$/.test(node.name) && java.types.isStaticCall(node, 'Objects');
    if (isOtherState || (!isNullTest && /^(call|new|try|throw|loop|increment|lambda|switch)$/.test(node.kind)))
      isPlain = false;
    return true;
  });
  return isPlain;
}
