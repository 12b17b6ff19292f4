import type { Variable } from '../../java/ast';
import type { JavaFile } from '../../java/file';
import type { Fix } from '../rule';
import { isPlainStore, racyChanges } from '../state/uses';
import { makeAtomic } from './atomic';
import { makeConcurrentMap } from './concurrentMap';
import { makeVolatile, synchronizeField } from './locking';

/** The sound ways to protect a field that is changed with no lock, lightest first. */
export function protectField(java: JavaFile, field: Variable): (Fix | undefined)[] {
  const isOnlyStored = racyChanges(java, field).every((change) => isPlainStore(java, change));
  return [
    isOnlyStored ? makeVolatile(java, field) : makeAtomic(java, field),
    makeConcurrentMap(java, field),
    synchronizeField(java, field),
  ];
}
