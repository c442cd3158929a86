export { checkProject } from './check-project';
export { checkTypes } from './check-types';
export { canSwitchOff, withoutSwitchedOff } from './lint';
export type { LintProblem } from './rule';
export { RULES } from './rules';
