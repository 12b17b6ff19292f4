// The uses of a field that can overlap in time, with the locks that each holds.
import { isAssignment, isChange, type Access } from '../../java/accesses';
import type { Variable } from '../../java/ast';
import { factsAt } from '../../java/conditions';
import type { JavaFile } from '../../java/file';
import type { Lock } from '../../java/lock';
import { annotation, has } from '../../java/tree';
import { perFileAndKey } from '../support/perFile';
import { dependsOn } from './dependence';

export interface Use extends Access {
  held: Lock[];
}

/** The uses after construction, on the field's own object. */
export const liveUses = perFileAndKey((java, field: Variable): Use[] =>
  java.accesses
    .of(field)
    .filter((access) => java.accesses.isOwn(access) && !java.sharing.isConstruction(access.node, field))
    .map(({ variable, node, kind, call, value, code }) => ({
      variable,
      node,
      kind,
      call,
      value,
      code,
      held: java.locks.heldAt(node),
    })),
);

/** Whether the access changes something that has no protection of its own: a plain field, or an unsafe object. */
export function isRacyChange(java: JavaFile, access: Access): boolean {
  if (isAssignment(access)) return !has(access.variable, 'volatile');
  return isChange(access) && java.safety.of(access.variable) === 'unsafe';
}

export const racyChanges = perFileAndKey((java, field: Variable): Use[] =>
  java.accesses.of(field).some((access) => isRacyChange(java, access))
    ? liveUses(java, field).filter((use) => isRacyChange(java, use))
    : [],
);

/** The uses that can collide with a racy change: all where the field is reassigned, or else those of its content. */
export function racyUses(java: JavaFile, field: Variable): Use[] {
  const changes = racyChanges(java, field);
  if (changes.length === 0) return [];
  const uses = liveUses(java, field).filter(({ node }) => node.parent?.kind !== 'synchronized');
  return changes.some(isAssignment) ? uses : uses.filter(touchesContent);
}

export function touchesContent({ node: { parent }, kind, call }: Access): boolean {
  if (call) return !/^(wait|notify|notifyAll|getClass)$/.test(call.name);
  if (kind === 'mutate' || parent?.kind === 'index' || parent?.kind === 'loop') return true;
  // A copy reads all of it. Other code that is passed it may only keep or wrap it.
  return parent?.kind === 'new'
    ? /^(Array|Linked|Hash|Tree)/.test(parent.type.name)
    : parent?.kind === 'call' && /^(copyOf|addAll|putAll|join|toString)$/.test(parent.name);
}

/** Another rule checks a field that names its guard. */
export function hasDeclaredGuard(field: Variable): boolean {
  return annotation(field, 'GuardedBy') !== undefined;
}

/** Whether the change stores a value that owes nothing to the old one, so that `volatile` is enough. */
export function isPlainStore(java: JavaFile, { kind, value, variable, node }: Use): boolean {
  if (kind !== 'write' || !value) return false;
  return ![value, ...factsAt(java, node).map(({ subject }) => subject)].some((part) => dependsOn(java, part, variable));
}
