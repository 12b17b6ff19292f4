import type { Method, TypeDecl } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { has } from '../../java/tree';
import { addMember, addModifier, changeModifier } from '../edits';
import type { Fix, Rule } from '../rule';

export const breakableSingleton: Rule = {
  id: 'breakable-singleton',
  severity: 'info',
  summary: 'A singleton has a reachable constructor, or is serializable without `readResolve`.',
  check(java, report) {
    for (const type of java.all('type')) {
      const holder = java.sharing.singleton(type)?.holder;
      // A second object of a class without state does no harm.
      const hasState = type.fields.some((field) => !has(field, 'static'));
      const getter = type.methods.find(
        (method) => has(method, 'static') && method.parameters.length === 0 && method.returnType?.name === type.name,
      );
      if (!holder || has(type, 'private') || (!hasState && !getter)) continue;
      const constructors = type.methods.filter(({ form }) => form === 'constructor');
      const open = constructors.find((constructor) => !has(constructor, 'private'));
      const related = [{ at: holder.nameSpan, message: 'The one object is kept here' }];
      if (open || constructors.length === 0) {
        const message = `${type.name} is a singleton, but other classes can make a second one with ${open ? 'this' : 'its default'} constructor.`;
        report({ at: (open ?? type).nameSpan, message, related, fixes: [hideConstructor(java, type, open)] });
      } else if (
        java.types.isA(type, 'Serializable') &&
        !['readResolve', 'writeReplace'].some((name) => java.types.methodsOf(type, name).length > 0)
      ) {
        const instance = getter
          ? `${getter.name}()`
          : holder.owner === type
            ? holder.name
            : `${holder.owner.name}.${holder.name}`;
        const edit = addMember(java, type, ['private Object readResolve() {', `\treturn ${instance};`, '}']);
        const message = `${type.name} is a singleton, but deserializing it makes a second one, since it has no \`readResolve()\`.`;
        report({
          at: type.nameSpan,
          message,
          related,
          fixes: [getter?.throws.length ? undefined : { title: 'Add `readResolve()`', edits: [edit] }],
        });
      }
    }
  },
};

function hideConstructor(java: JavaFile, type: TypeDecl, constructor: Method | undefined): Fix {
  if (!constructor)
    return { title: 'Add a private constructor', edits: [addMember(java, type, [`private ${type.name}() {}`])] };
  const access = constructor.modifiers.find((modifier) => modifier === 'public' || modifier === 'protected');
  const edits = access
    ? changeModifier(java, constructor, access, 'private')
    : [addModifier(java, constructor, 'private')];
  return { title: 'Make the constructor private', edits };
}
