export { checkProject } from './check-project';
export { checkTypes } from './check-types';
export { withoutSwitchedOff } from './lint';
export type { LintProblem } from './rule';
export { RULES } from './rules';
