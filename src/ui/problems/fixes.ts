import { RULES } from '../../core/lint';
import { SETTINGS_FILE } from '../../core/project';
import { refreshProblems } from '../../store/derive';
import { type LintProblem, useDesigner } from '../../store/designer';
import { dispatch, editsSettled } from '../../store/edits';
import type { Fix } from '../editor/marks';

const switchOff = (file: string, off: readonly string[], rule: string) =>
  dispatch({
    type: 'batch',
    label: `switch off ${rule}`,
    commands: [{ type: 'setValue', file, path: ['lint', 'off'], value: [...new Set([...off, rule])] }],
  });

/** Only the linter's advice can be declined: a file that cannot be read or loaded stays a problem. */
export function waysToSwitchOff({ rule, at }: LintProblem): Fix[] {
  if (!RULES.some(({ name }) => name === rule)) return [];
  const state = useDesigner.getState;
  const table = () => state().tableByFile.get(at.file);
  const forTable = {
    title: `Switch off ${rule} for ${table()?.name}`,
    run: () => switchOff(at.file, table()?.lintOff ?? [], rule),
  };
  const forProject = {
    title: `Switch off ${rule} for the project`,
    run: () => switchOff(SETTINGS_FILE, state().model.settings.lint.off, rule),
  };
  return table() ? [forTable, forProject] : [forProject];
}

/** A fix was worked out for the files as they were, so after an edit it is made only if the next check offers it too. */
async function applyFix(fix: NonNullable<LintProblem['fixes']>[number]) {
  if (useDesigner.getState().checking) await editsSettled().then(refreshProblems);
  const { checking, problems } = useDesigner.getState();
  const wanted = JSON.stringify(fix);
  const isOffered = problems.some(({ fixes }) => fixes?.some((each) => JSON.stringify(each) === wanted));
  if (isOffered && !checking) await dispatch(fix.command);
}

export const waysToMend = ({ fixes = [] }: LintProblem): Fix[] =>
  fixes.map((fix) => ({ title: fix.title, run: () => applyFix(fix) }));

export const fixesOf = (problem: LintProblem): Fix[] => [...waysToMend(problem), ...waysToSwitchOff(problem)];
