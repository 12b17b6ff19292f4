import { isChange } from '../../java/accesses';
import type { Method, TypeDecl, Variable } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { annotation, has, variableOf } from '../../java/tree';
import { addModifier, isDeclaredAlone } from '../edits';
import type { Problem, Rule } from '../rule';
import { withDoubt, type Doubt } from '../state/doubt';
import { isOpenToChange } from '../state/exposure';
import { inLargerCode, internalPackage, isInPublicMethod } from '../state/harm';
import { lazyInitsOf } from '../state/lazyInit';
import { liveUses } from '../state/uses';
import { placeOf } from '../state/wording';

export const immutableViolation: Rule = {
  id: 'immutable-violation',
  severity: 'warning',
  summary: 'An `@Immutable` type has state that changes.',
  supersedes: ['unguarded-shared-write', 'stale-field-read', 'mutable-singleton-field', 'volatile-compound-update'],
  check(java, report) {
    for (const type of java.all('type')) {
      if (![type, ...java.types.ancestors(type)].some(isDeclaredImmutable)) continue;
      for (const field of type.fields) {
        const isExempt =
          has(field, 'static') ||
          annotation(field, 'LazyInit', 'SuppressWarnings') ||
          annotation(type, 'SuppressWarnings');
        const problem = isExempt ? undefined : faultOf(java, field);
        if (!problem) continue;
        const message = `${type.name || 'This class'} is @Immutable, but ${problem.message}.`;
        const doubt = inLargerCode(java, field, () => internalPackage(java) ?? unseenChange(java, field));
        report(withDoubt({ ...problem, message, variable: field }, doubt));
      }
    }
  },
};

function unseenChange(java: JavaFile, field: Variable): Doubt {
  const changes = liveUses(java, field).filter(isChange);
  if (changes.length === 0) return has(field, 'final') ? undefined : 'nothing in its file changes it';
  if (java.safety.of(field) === 'concurrent') return 'the change is thread-safe, and callers may not see it';
  return changes.some(({ node }) => isInPublicMethod(java, node))
    ? undefined
    : 'its package may change it only while it is built';
}

/** Hibernate's, Spring Data's and Immutables' annotations of the same name promise nothing about threads. */
function isDeclaredImmutable(type: TypeDecl): boolean {
  const isOther = type.unit.imports.some(({ name }) =>
    /^org\.(hibernate\.annotations|immutables|springframework\.data\.annotation)/.test(name),
  );
  return annotation(type, 'Immutable') !== undefined && !isOther;
}

function faultOf(java: JavaFile, field: Variable): Problem | undefined {
  const name = `\`${field.name}\``;
  const uses = java.accesses.of(field);
  // A value that is worked out on first use does not change what callers see.
  const cached = lazyInitsOf(java, field).map(({ write }) => write.node);
  const change = uses.find(
    (use) =>
      isChange(use) &&
      !cached.includes(use.node) &&
      java.accesses.isOwn(use) &&
      !java.sharing.isConstruction(use.node, field),
  );
  if (change) return { at: placeOf(change), message: `${name} is changed here` };
  if (cached.length > 0) return undefined;
  if (!has(field, 'final') && !has(field, 'transient') && !annotation(field.owner, 'Value', 'FieldDefaults')) {
    const canBeFinal = isDeclaredAlone(java, field) && isSetOnce(java, field) && !has(field, 'volatile');
    const fix = { title: `Make ${name} final`, edits: [addModifier(java, field, 'final')] };
    return {
      at: field.nameSpan,
      message: `${name} is not final, so another thread can see it change`,
      fixes: canBeFinal ? [fix] : [],
    };
  }
  if (!isOpenToChange(java, field)) return undefined;
  if (has(field, 'public') || has(field, 'protected') || field.origin)
    return { at: field.nameSpan, message: `other classes can change the contents of ${name}` };
  const leak = uses.find(
    ({ node, code }) =>
      node.parent?.kind === 'return' && code.kind === 'method' && !has(code, 'private') && !isForItsPackage(java, code),
  );
  if (leak)
    return { at: placeOf(leak), message: `this hands out ${name} itself, whose contents the caller can change` };
  const kept = uses.find(
    ({ kind, value, code }) =>
      kind === 'write' && variableOf(value)?.role === 'parameter' && code.kind === 'method' && has(code, 'public'),
  );
  return (
    kept && {
      at: placeOf(kept),
      message: `${name} keeps the caller's object, whose contents the caller can still change`,
    }
  );
}

function isForItsPackage(java: JavaFile, method: Method): boolean {
  return !has(method, 'public') && !has(method, 'protected') && java.calls.isInternal(method);
}

/** Whether the initialiser, or else one plain statement of each constructor, sets the field. */
function isSetOnce(java: JavaFile, field: Variable): boolean {
  const changes = java.values.changesOf(field);
  if (field.initializer) return changes.length === 0;
  const constructors = field.owner.methods.filter(({ form }) => form === 'constructor');
  const setsIt = ({ body }: (typeof constructors)[number]) => changes.some((change) => change.parent?.parent === body);
  return constructors.length > 0 && changes.length === constructors.length && constructors.every(setsIt);
}
