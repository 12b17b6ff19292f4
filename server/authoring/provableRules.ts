const LAZY_INIT = { name: 'LazyInit', guards: 'its lazy initialisation' };
const SHARED_STATE = { name: 'SharedState', guards: 'the state that its callers share' };
const ATOMICITY = { name: 'Atomicity', guards: 'updates that must each be one step' };
const LOCKING = { name: 'Locking', guards: 'the state that its lock is meant to guard' };

/** The rules whose findings a test can be written for. `name` goes into the test's class name. */
export const PROVABLE_RULES: ReadonlyMap<string, { name: string; guards: string }> = new Map([
  ['unsynchronized-lazy-init', LAZY_INIT],
  ['double-checked-locking', LAZY_INIT],
  ['published-before-initialized', LAZY_INIT],
  ['lazy-init-reread', LAZY_INIT],
  ['shared-mutable-static', SHARED_STATE],
  ['shared-unsafe-object', SHARED_STATE],
  ['mutable-singleton-field', SHARED_STATE],
  ['unguarded-shared-write', SHARED_STATE],
  ['volatile-compound-update', ATOMICITY],
  ['check-then-act', ATOMICITY],
  ['put-if-absent-result-ignored', ATOMICITY],
  ['inconsistent-locking', LOCKING],
  ['guarded-by-violation', LOCKING],
  ['static-guarded-by-instance-lock', LOCKING],
  ['iteration-without-lock', LOCKING],
  ['lock-on-reassigned-field', LOCKING],
  ['lock-on-unshared-object', LOCKING],
  ['lock-order-cycle', { name: 'LockOrder', guards: 'the order in which it takes its locks' }],
]);
