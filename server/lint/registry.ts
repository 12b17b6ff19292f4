import type { Rule } from './rule';
import { stateRules } from './rules/state';

export const allRules: readonly Rule[] = [...stateRules];
