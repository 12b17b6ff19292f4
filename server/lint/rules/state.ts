import type { Rule } from '../rule';
import { atomicIdentity } from './atomic-identity';
import { breakableSingleton } from './breakable-singleton';
import { checkThenAct } from './check-then-act';
import { classInitDeadlock } from './class-init-deadlock';
import { doubleCheckedLocking } from './double-checked-locking';
import { exposedMutableStatic } from './exposed-mutable-static';
import { fieldUpdaterMismatch } from './field-updater-mismatch';
import { guardedByViolation } from './guarded-by-violation';
import { immutableViolation } from './immutable-violation';
import { inconsistentLocking } from './inconsistent-locking';
import { invalidGuard } from './invalid-guard';
import { iterationWithoutLock } from './iteration-without-lock';
import { lazyInitReread } from './lazy-init-reread';
import { lockOrderCycle } from './lock-order-cycle';
import { mutableSingletonField } from './mutable-singleton-field';
import { publishedBeforeInitialized } from './published-before-initialized';
import { putIfAbsentResultIgnored } from './put-if-absent-result-ignored';
import { sharedMutableStatic } from './shared-mutable-static';
import { sharedThreadLocalRandom } from './shared-thread-local-random';
import { sharedUnsafeObject } from './shared-unsafe-object';
import { spinOnPlainField } from './spin-on-plain-field';
import { staleFieldRead } from './stale-field-read';
import { staticGuardedByInstanceLock } from './static-guarded-by-instance-lock';
import { thisEscapesConstructor } from './this-escapes-constructor';
import { threadStartedInConstructor } from './thread-started-in-constructor';
import { unguardedSharedWrite } from './unguarded-shared-write';
import { unsynchronizedLazyInit } from './unsynchronized-lazy-init';
import { unsynchronizedOverride } from './unsynchronized-override';
import { volatileCompoundUpdate } from './volatile-compound-update';

/** The rules on shared state. */
export const stateRules: Rule[] = [
  unsynchronizedLazyInit,
  doubleCheckedLocking,
  publishedBeforeInitialized,
  lazyInitReread,
  thisEscapesConstructor,
  threadStartedInConstructor,
  classInitDeadlock,
  breakableSingleton,
  sharedMutableStatic,
  exposedMutableStatic,
  sharedUnsafeObject,
  staticGuardedByInstanceLock,
  mutableSingletonField,
  inconsistentLocking,
  unguardedSharedWrite,
  staleFieldRead,
  spinOnPlainField,
  unsynchronizedOverride,
  sharedThreadLocalRandom,
  volatileCompoundUpdate,
  checkThenAct,
  iterationWithoutLock,
  putIfAbsentResultIgnored,
  atomicIdentity,
  fieldUpdaterMismatch,
  guardedByViolation,
  invalidGuard,
  immutableViolation,
  lockOrderCycle,
];
