import type { Model } from '../model';
import { PROBLEM_CODES } from '../model';
import type { ProjectFiles } from '../project';
import type { LintProblem } from './rule';
import { RULES } from './rules';

/** Drops the problems whose rule is switched off, for the project or for the table whose file they are in. */
export function withoutSwitchedOff<P extends LintProblem>(model: Model, problems: readonly P[]): P[] {
  const offByFile = new Map(model.tables.map(({ file, lintOff }) => [file, lintOff]));
  return problems.filter(
    ({ rule, at }) => !model.settings.lint.off.includes(rule) && !offByFile.get(at.file)?.includes(rule),
  );
}

export function lint(model: Model, files: ProjectFiles): LintProblem[] {
  const problems = RULES.flatMap(({ name, check }) =>
    check(model, files).map((found) => ({ rule: name, severity: PROBLEM_CODES[name].severity, ...found })),
  );
  return withoutSwitchedOff(model, problems);
}
