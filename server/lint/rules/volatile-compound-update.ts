import type { Node } from '../../java/ast';
import { factsAt } from '../../java/conditions';
import type { JavaFile } from '../../java/file';
import { contains, has, variableOf } from '../../java/tree';
import { isPrimitive } from '../../java/types';
import { makeAtomic } from '../fixes/atomic';
import { synchronizeField } from '../fixes/locking';
import type { Rule } from '../rule';
import { isOnlyReachedFrom, unseenCallers } from '../state/callers';
import { readBehind } from '../state/dependence';
import { acceptedRace, isInLargeClass, weakSharing, withDoubt, type Doubt } from '../state/doubt';
import { excludeEachOther, hasOtherExclusion, isOneCriticalSection, isUncertain } from '../state/exclusion';
import { inLargerCode, internalPackage, isInPublicMethod } from '../state/harm';
import { areOnOneThread, overlapsItself, taskUses } from '../state/overlap';
import { sourcesOf } from '../state/repeatable';
import { liveUses, type Use } from '../state/uses';
import { placeOf, relatedUses } from '../state/wording';

export const volatileCompoundUpdate: Rule = {
  id: 'volatile-compound-update',
  severity: 'warning',
  summary: 'A volatile field is read, changed and written with no common lock.',
  supersedes: ['unguarded-shared-write', 'mutable-singleton-field', 'shared-mutable-static'],
  check(java, report) {
    for (const field of java.usedFields()) {
      if (!has(field, 'volatile') || (!has(field, 'static') && java.sharing.isConfined(field.owner))) continue;
      const own = liveUses(java, field);
      const byTasks = taskUses(java, field).flatMap(({ access }) =>
        java.accesses.isOwn(access) ? [] : { ...access, held: java.locks.heldAt(access.node) },
      );
      const updates = [...own, ...own.flatMap((use) => throughSetter(java, use)), ...byTasks].flatMap((use) => {
        const read = oldValueRead(java, use);
        return read && !hasOtherExclusion(java, use.node) ? { ...use, read } : [];
      });
      const isWhole = (update: Use & { read: Node }) =>
        update.held.some(isUncertain) || isOneCriticalSection(java, update.read, update.node);
      const broken =
        updates.find((update) => !isWhole(update)) ??
        updates.find((update) => updates.some((other) => !excludeEachOther(update, other)));
      if (!broken || areOnOneThread(java, updates)) continue;
      const isOwnerOnly = !has(field, 'static') && java.sharing.isForOneThread(field.owner);
      const lock = isWhole(broken) ? 'under different locks' : 'with no lock across both steps';
      report(
        withDoubt(
          {
            at: placeOf(broken),
            message: `\`${field.name}\` is read and then written ${lock}. \`volatile\` does not make that one step, so two updates at once can lose one.`,
            variable: field,
            related: relatedUses(updates, broken),
            fixes: [
              makeAtomic(java, field),
              synchronizeField(
                java,
                field,
                updates.map(({ read }) => read),
              ),
            ],
          },
          acceptedRace(java, broken.node, field) ??
            weakSharing(java, field) ??
            replacedByHelper(java, broken) ??
            inLargerCode(java, broken.node, () => singleWriter(java, broken)) ??
            unseenCallers(java, broken.node) ??
            (isOwnerOnly ? 'objects of this class are meant for one thread, and others may only read it' : undefined),
        ),
      );
    }
  },
};

/** `volatile` is the right tool where one thread writes and others read, so something must show several writers. */
function singleWriter(java: JavaFile, { variable, node, value, read }: Use & { read: Node }): Doubt {
  const isNumber = isPrimitive(java.types.of(variable));
  const isRecord =
    isNumber &&
    value !== undefined &&
    ((!contains(value, read) && /max|min|largest|peak|high|low/i.test(variable.name)) ||
      (value.kind === 'call' && /^(min|max)$/.test(value.name)));
  const isCopied = java.types.isA(variable, 'Collection', 'Map') || variable.type?.dimensions === 1;
  if (!isNumber && !(isCopied && isInPublicMethod(java, node)))
    return 'a lost value may be made again, or one thread do all the writing';
  const hasWriters =
    (/^(static|singleton|annotation)$/.test(java.sharing.evidence(variable)?.kind ?? '') &&
      !isOnlyReachedFrom(java, node, (method) => java.threads.tasks.some(({ code }) => code === method))) ||
    taskUses(java, variable).some((use) => overlapsItself(java, use));
  if (hasWriters)
    return isInPublicMethod(java, node) || !has(variable, 'static')
      ? undefined
      : 'the class may keep this code to one thread at a time';
  return isInPublicMethod(java, node) && (isRecord || isCopied)
    ? internalPackage(java)
    : 'one thread may do all the writing, and `volatile` be for the readers';
}

/** `buffer = Buffers.grow(buffer)` replaces an object, and need not accumulate anything. */
function replacedByHelper(java: JavaFile, { value, variable, read }: Use & { read: Node }): Doubt {
  const user = read.parent;
  const isArgument =
    (user?.kind === 'new' || user?.kind === 'call') &&
    user.args.some((each) => each === read) &&
    !java.types.of(user)?.library &&
    !/^(min|max|copyOf)$/.test(user.kind === 'call' ? user.name : '');
  const isRebuilt = value?.kind === 'new' && !java.types.isA(value, 'Collection', 'Map');
  if ((isArgument || isRebuilt) && isInLargeClass(variable)) return 'the old value is only one input of the new';
  const helper = value?.kind === 'call' && value.receiver ? java.types.named(value.receiver) : undefined;
  return helper && !helper.library && !isPrimitive(java.types.of(variable))
    ? 'the old value is only passed to a helper'
    : undefined;
}

/** The calls of a plain setter on this object, as if each were the assignment. */
function throughSetter(java: JavaFile, write: Use): Use[] {
  const { code, value } = write;
  if (
    write.kind !== 'write' ||
    code.parameters.length === 0 ||
    code.kind !== 'method' ||
    code.body?.statements.length !== 1 ||
    !value ||
    variableOf(value) !== code.parameters[0]
  )
    return [];
  return java.calls.callersOf(code).flatMap((call) => {
    if (call.kind !== 'call' || !call.code || (call.receiver && call.receiver.kind !== 'this')) return [];
    if (java.sharing.isConstruction(call, write.variable)) return [];
    return { ...write, node: call, code: call.code, value: call.args[0], held: java.locks.heldAt(call) };
  });
}

/** The read of the old value on which the change depends: by arithmetic, or by a comparison as in `if (x > max) max = x`. */
function oldValueRead(java: JavaFile, { kind, node, value, variable }: Use): Node | undefined {
  const element = node.parent?.kind === 'index' ? node.parent.parent : undefined;
  const isElementUpdate = element?.kind === 'increment' || (element?.kind === 'assign' && element.operator !== '=');
  if (kind === 'update' || (kind === 'mutate' && isElementUpdate)) return node;
  if (kind !== 'write' || !value) return undefined;
  const source = java.values.throughLocals(value);
  // Putting back a saved value is not an update, and neither is filling in a missing one.
  const isLazy = factsAt(java, node).some(
    ({ relation, subject }) => relation === 'null' && readBehind(java, subject, variable),
  );
  if (variableOf(source) === variable || isLazy) return undefined;
  const compared = factsAt(java, node).flatMap(({ relation, subject, other }) => {
    const isWritten = [subject, other].some((side) => side && java.source(side) === java.source(value));
    return other && /^[<>]/.test(relation) && isWritten && value.kind !== 'literal'
      ? [subject, other].filter((side) => java.source(side) !== java.source(value))
      : [];
  });
  const local = variableOf(source);
  const isStepped = local?.role === 'local' && java.accesses.of(local).some((use) => use.kind === 'update');
  return [
    ...(isStepped ? [value] : sourcesOf(java, value)),
    ...(source.kind === 'ternary' ? [source.condition] : []),
    ...compared,
  ]
    .map((part) => readBehind(java, part, variable))
    .find((read) => read !== undefined);
}
