import type { Call, Variable } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { has } from '../../java/tree';
import { isPrimitive } from '../../java/types';
import { makeVolatile } from '../fixes/locking';
import type { Rule } from '../rule';

const UPDATERS = new Map([
  ['AtomicIntegerFieldUpdater', 'int'],
  ['AtomicLongFieldUpdater', 'long'],
  ['AtomicReferenceFieldUpdater', undefined],
]);

export const fieldUpdaterMismatch: Rule = {
  id: 'field-updater-mismatch',
  severity: 'error',
  summary: 'An updater names a field that is absent, not volatile or of another type.',
  check(java, report) {
    for (const call of java.callsNamed('newUpdater')) {
      const updater = [...UPDATERS].find(
        ([name, primitive]) => call.args.length === (primitive ? 2 : 3) && java.types.isStaticCall(call, name),
      )?.[0];
      const [holder, nameArgument] = [call.args[0], call.args.at(-1)];
      const name = nameArgument && java.values.of(nameArgument);
      const owner = holder?.kind === 'class-literal' ? java.types.resolve(holder.type, holder)?.decl : undefined;
      if (!updater || !owner || name?.kind !== 'literal' || name.type !== 'String' || !nameArgument) continue;
      const fieldName = name.text.slice(1, -1);
      const field = owner.fields.find((each) => each.name === fieldName);
      const mismatch = field && typeMismatch(java, call, field, UPDATERS.get(updater));
      const fault = !field
        ? `${owner.name} declares no field \`${fieldName}\``
        : has(field, 'static')
          ? `\`${fieldName}\` is static`
          : (mismatch ?? (has(field, 'volatile') ? undefined : `\`${fieldName}\` is not volatile`));
      if (!fault) continue;
      report({
        at: nameArgument,
        message: `${fault}, so \`newUpdater\` throws.`,
        variable: field,
        related: field
          ? [{ at: field.nameSpan, path: owner.unit.path, message: `\`${fieldName}\` is declared here` }]
          : [],
        fixes: [field && !mismatch && !has(field, 'static') ? makeVolatile(java, field) : undefined],
      });
    }
  },
};

function typeMismatch(java: JavaFile, call: Call, field: Variable, primitive: string | undefined): string | undefined {
  const { type } = field;
  const literal = call.args[1];
  const wanted = literal?.kind === 'class-literal' ? literal.type : undefined;
  if (!type) return undefined;
  const written = type.name + '[]'.repeat(type.dimensions);
  if (primitive) return written === primitive ? undefined : `\`${field.name}\` is of type ${written}, not ${primitive}`;
  if (isPrimitive(java.types.of(field))) return `\`${field.name}\` is of type ${written}, not a reference`;
  // A type variable is erased to its bound, which we do not keep.
  if (!wanted || field.owner.typeParameters.includes(type.name)) return undefined;
  const isSame = wanted.name.split('.').at(-1) === type.name.split('.').at(-1) && wanted.dimensions === type.dimensions;
  return isSame ? undefined : `\`${field.name}\` is of type ${written}, not ${java.source(wanted)}`;
}
