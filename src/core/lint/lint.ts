import type { Model, Problem, ProblemCode } from '../model';
import { PROBLEM_CODES } from '../model';
import type { ProjectFiles } from '../project';
import type { LintProblem } from './rule';
import { RULES } from './rules';

/** The errors beside which a load still compiles and gives the right rows. */
const HARMLESS_TO_LOADS: readonly ProblemCode[] = ['dangling-key', 'key-type-mismatch'];

export const canSwitchOff = ({ rule, severity }: Pick<Problem, 'rule' | 'severity'>) =>
  severity !== 'error' || HARMLESS_TO_LOADS.includes(rule);

/** Drops the problems whose rule is switched off, for the project or for the table whose file they are in, if it can be. */
export function withoutSwitchedOff<P extends LintProblem>(model: Model, problems: readonly P[]): P[] {
  const offByFile = new Map(model.tables.map(({ file, lintOff }) => [file, lintOff]));
  const isListed = ({ rule, at }: P) =>
    model.settings.lint.off.includes(rule) || offByFile.get(at.file)?.includes(rule);
  return problems.filter((problem) => !isListed(problem) || !canSwitchOff(problem));
}

export function lint(model: Model, files: ProjectFiles): LintProblem[] {
  const problems = RULES.flatMap(({ name, check }) =>
    check(model, files).map((found) => ({ rule: name, severity: PROBLEM_CODES[name].severity, ...found })),
  );
  return withoutSwitchedOff(model, problems);
}
