import type { Variable } from '../../java/ast';
import { factsAt } from '../../java/conditions';
import type { JavaFile } from '../../java/file';
import type { Fix } from '../rule';
import { dependsOn } from '../state/dependence';
import { racyChanges, type Use } from '../state/uses';
import { makeAtomic } from './atomic';
import { makeConcurrentMap } from './concurrentMap';
import { makeVolatile, synchronizeField } from './locking';

/** Whether the change stores a value that owes nothing to the old one, so that `volatile` is enough. */
export function isPlainStore(java: JavaFile, { kind, value, variable, node }: Use): boolean {
  if (kind !== 'write' || !value) return false;
  return ![value, ...factsAt(java, node).map(({ subject }) => subject)].some((part) => dependsOn(java, part, variable));
}

/** The sound ways to protect a field that is changed with no lock, lightest first. */
export function protectField(java: JavaFile, field: Variable): (Fix | undefined)[] {
  const isOnlyStored = racyChanges(java, field).every((change) => isPlainStore(java, change));
  return [
    isOnlyStored ? makeVolatile(java, field) : makeAtomic(java, field),
    makeConcurrentMap(java, field),
    synchronizeField(java, field),
  ];
}
