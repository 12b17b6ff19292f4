import type { Node, TypeDecl, Variable } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import { annotation, enclosingMethod, has } from '../../java/tree';
import { protectField } from '../fixes/sharedField';
import type { Rule } from '../rule';
import { isInStartUp, isOnlyReachedFrom, unseenCallers } from '../state/callers';
import { acceptedRace, isInLargeClass, isInSetter, withDoubt, type Doubt } from '../state/doubt';
import { isUnguarded } from '../state/exclusion';
import { inLargerCode, internalPackage, isInLargerCode, needsSignOfHarm, oneWay } from '../state/harm';
import { areOnOneThread, isOwnSlot } from '../state/overlap';
import { hasDeclaredGuard, liveUses, racyChanges, type Use } from '../state/uses';
import { consequence, placeOf, relatedUses } from '../state/wording';

/** Types that a container wires into a bean, as opposed to the data of a request. */
const COLLABORATOR =
  /(Service|Repository|Dao|Client|Factory|Template|Source|Executor|Manager|Mapper|Resolver|Provider|Handler|Publisher|Converter|Registry|Scheduler|Strategy|Validator|Properties)$/;

export const mutableSingletonField: Rule = {
  id: 'mutable-singleton-field',
  severity: 'warning',
  summary: 'A singleton, enum constant, servlet or bean changes a field with no lock.',
  supersedes: ['unguarded-shared-write', 'stale-field-read'],
  check(java, report) {
    for (const type of java.all('type')) {
      const evidence = java.sharing.evidenceOfType(type);
      if (evidence?.kind !== 'singleton') continue;
      const isOpen =
        java.sharing.singleton(type)?.form === 'idiom' &&
        !type.methods.some((method) => method.form === 'constructor' && has(method, 'private'));
      // A private singleton is most often the empty case of its superclass, which overrides all that would change it.
      const inherited = has(type, 'private') ? [] : java.types.ancestors(type).flatMap(({ fields }) => fields);
      for (const field of [...type.fields, ...inherited]) {
        if (has(field, 'static') || hasDeclaredGuard(field)) continue;
        const change = racyChanges(java, field).find(
          (use) =>
            !isOverridden(java, use, type) &&
            isUnguarded(java, use) &&
            !isInjection(java, use) &&
            !isOwnSlot(java, use),
        );
        if (!change || isOnOneSchedule(java, field) || areOnOneThread(java, liveUses(java, field))) continue;
        report(
          withDoubt(
            {
              at: placeOf(change),
              message: `${evidence.reason}, so all threads share \`${field.name}\`, and it is changed here with no lock. ${consequence(java, change)}`,
              variable: field,
              related: relatedUses(liveUses(java, field), change),
              fixes: protectField(java, field),
            },
            acceptedRace(java, change.node, field) ??
              inLargerCode(
                java,
                change.node,
                () =>
                  (field.owner === type ? undefined : 'the one object may never get such calls') ??
                  (isInSetter(change) ? internalPackage(java) : undefined) ??
                  oneWay(java, racyChanges(java, field)),
              ) ??
              (isInLargerCode(java, change.node) ? setByLifeCycle(java, field) : undefined) ??
              unseenCallers(java, change.node) ??
              (isOpen && (isInLargeClass(field) || (needsSignOfHarm(java, field) && !hasAccessor(type)))
                ? `other classes can make a ${type.name} of their own`
                : undefined),
          ),
        );
      }
    }
  },
};

/** An inherited method that the singleton replaces never runs on it. */
function isOverridden(java: JavaFile, { code }: Use, singleton: TypeDecl): boolean {
  return singleton.methods.some((method) => java.calls.overridden(method) === code);
}

function hasAccessor(type: TypeDecl): boolean {
  return type.methods.some((method) => has(method, 'static') && method.returnType?.name === type.name);
}

function setByLifeCycle(java: JavaFile, field: Variable): Doubt {
  const isAtEnd = (node: Node) =>
    isOnlyReachedFrom(java, node, ({ name }) => /^(deactivate|dispose|destroy)$/.test(name));
  return racyChanges(java, field).every(({ node }) => isInStartUp(java, node) || isAtEnd(node))
    ? `\`${field.name}\` is changed only at start-up or at the end`
    : undefined;
}

/** A bean's setter needs no annotation when XML or a properties class drives it. */
function isInjection(java: JavaFile, { variable, node }: Use): boolean {
  const { owner } = variable;
  const code = java.threads.runnerOf(node);
  const isSetter = code?.kind === 'method' && /^set[A-Z]/.test(code.name);
  if (
    !isSetter ||
    !/^(bean|servlet)$/.test(java.sharing.singleton(owner)?.form ?? '') ||
    java.calls
      .callersOf(code)
      .some((call) => !java.sharing.isConstruction(call, variable) && !enclosingMethod(call)?.name.startsWith('set'))
  )
    return false;
  // Only its container has a reference to a servlet, and an overriding setter is a callback of the container.
  return (
    java.sharing.singleton(owner)?.form === 'servlet' ||
    annotation(code, 'Override') !== undefined ||
    annotation(owner, 'ConfigurationProperties', 'Configuration') !== undefined ||
    COLLABORATOR.test(variable.type?.name ?? '')
  );
}

/** The runs of one `@Scheduled` method follow one another. */
function isOnOneSchedule(java: JavaFile, field: Variable): boolean {
  const [method, ...others] = new Set(liveUses(java, field).map(({ node }) => enclosingMethod(node)));
  return (
    method !== undefined &&
    others.length === 0 &&
    annotation(method, 'Scheduled') !== undefined &&
    !annotation(method, 'Async')
  );
}
