import type { Rule } from './rule';
import { stateRules } from './rules/state';
import { threadingRules } from './rules/threading';

export const allRules: readonly Rule[] = [...stateRules, ...threadingRules];
