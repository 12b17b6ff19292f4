import type { Variable } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { enclosingMethod, find, has } from '../../java/tree';
import { addModifier, insert, isDeclaredAlone } from '../edits';
import type { Fix } from '../rule';

/** Gives each thread its own copy, where the initialiser alone sets the object up. */
export function makePerThread(java: JavaFile, field: Variable): Fix | undefined {
  const { type, initializer } = field;
  if (!type || !initializer || !has(field, 'private') || !isDeclaredAlone(java, field) || has(field, 'volatile'))
    return undefined;
  const uses = java.accesses.of(field);
  // A setting that one thread makes would not reach the copies of the others.
  const isConfigured = uses.some(({ call, node }) => {
    const isSetting = /^(set|apply|init)/.test(call?.name ?? '');
    const isUsedAtOnce = uses.some(
      (other) => other.code === node.code && other.call && !/^(set|apply|init)/.test(other.call.name),
    );
    return enclosingMethod(node)?.form !== 'method' || (isSetting && !isUsedAtOnce);
  });
  const mayThrow = find(initializer, 'call').some((call) => java.calls.target(call)?.throws.length);
  const readsField = find(initializer, 'name').some(({ variable }) => variable && !has(variable, 'static'));
  const isChecked =
    !java.types.isA(field, 'Format', 'Calendar', 'Matcher') &&
    initializer.kind === 'call' &&
    !java.calls.target(initializer);
  if (isConfigured || mayThrow || readsField || isChecked || java.values.changesOf(field).length > 0) return undefined;
  return {
    title: `Give each thread its own \`${field.name}\``,
    edits: [
      ...(has(field, 'final') ? [] : [addModifier(java, field, 'final')]),
      insert(type.start, 'ThreadLocal<'),
      insert(type.end, '>'),
      insert(
        field.nameSpan.end + (/^\s*=\s*/.exec(java.text.slice(field.nameSpan.end, initializer.start))?.[0].length ?? 0),
        'ThreadLocal.withInitial(() -> ',
      ),
      insert(field.end, ')'),
      ...java.referencesTo(field).map(({ end }) => insert(end, '.get()')),
    ],
  };
}
