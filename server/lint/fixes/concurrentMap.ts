import type { Variable } from '../../java/ast';
import { factsAt } from '../../java/conditions';
import type { JavaFile } from '../../java/file';
import { contains, has, isNull } from '../../java/tree';
import { replace, useType } from '../edits';
import type { Fix } from '../rule';
import { dependsOn } from '../state/dependence';
import { liveUses } from '../state/uses';
import { asOneCall } from './mapIdioms';

/** Replaces a `HashMap` by a `ConcurrentHashMap`, if each test-then-put on it can also become one call. */
export function makeConcurrentMap(java: JavaFile, field: Variable): Fix | undefined {
  const { types, values } = java;
  const { initializer: made, type } = field;
  if (!type || made?.kind !== 'new' || made.body || types.of(made)?.library !== 'HashMap') return undefined;
  if (!has(field, 'private') || values.changesOf(field).length > 0 || field.parent?.kind !== 'declaration')
    return undefined;
  // The values would be shared as unsafely as before, and a ConcurrentHashMap takes no null.
  if (java.safety.ofType(types.of(field)?.args[1]) === 'unsafe') return undefined;
  const calls = java.accesses.of(field).flatMap(({ call }) => (call?.kind === 'call' ? call : []));
  if (calls.some(({ name, args }) => name === 'clone' || (name !== 'getOrDefault' && args.some(isNull))))
    return undefined;

  const changes = liveUses(java, field).flatMap(({ kind, call }) =>
    kind === 'mutate' && call?.kind === 'call' ? call : [],
  );
  const rewrites = changes.flatMap((call) => asOneCall(java, call) ?? []);
  const isCompound = changes.some(
    (call) =>
      !rewrites.some(({ span }) => contains(span, call)) &&
      [...call.args, ...factsAt(java, call).map(({ subject }) => subject)].some((part) => dependsOn(java, part, field)),
  );
  const isDeclaredAsHashMap = types.of(field)?.library === 'HashMap';
  const escapes = java.accesses.of(field).some(({ call, node }) => !call && node.parent?.kind !== 'loop');
  if (isCompound || (isDeclaredAsHashMap && (escapes || field.parent.variables.length > 1))) return undefined;

  const { name, imports } = useType(java, 'java.util.concurrent.ConcurrentHashMap');
  const renames = (isDeclaredAsHashMap ? [type, made.type] : [made.type]).map(({ start, name: old }) =>
    replace({ start, end: start + old.length }, name),
  );
  const methods = [...new Set(rewrites.map(({ method }) => method))].join(' and ');
  return {
    title: `Make \`${field.name}\` a ConcurrentHashMap${methods && `, with ${methods}`}`,
    edits: [...imports, ...renames, ...rewrites.flatMap(({ edits }) => edits)],
  };
}
