import type { Rule } from '../rule';
import { doubleCheckedLocking } from './double-checked-locking';
import { sharedMutableStatic } from './shared-mutable-static';
import { unsynchronizedLazyInit } from './unsynchronized-lazy-init';

/** The rules on shared state. */
export const stateRules: Rule[] = [unsynchronizedLazyInit, doubleCheckedLocking, sharedMutableStatic];
