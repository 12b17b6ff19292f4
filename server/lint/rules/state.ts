import type { Rule } from '../rule';

/** The rules on shared state. */
export const stateRules: Rule[] = [];
