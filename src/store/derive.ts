import type { Model } from '../core/model/types';
import { type DesignerState, type LintProblem, type Selection, useDesigner } from './designer';
import { latestOnly } from './latest-only';
import { services } from './services';

/** The part of the state that follows from a new model. The selection loses the tables that are gone. */
export function withModel(model: Model, selection: Selection): Partial<DesignerState> {
  const tableByFile = new Map(model.tables.map((table) => [table.file, table]));
  const files = selection.files.filter((file) => tableByFile.has(file));
  return { model, tableByFile, selection: files.length === selection.files.length ? selection : { files } };
}

const sameProblems = (a: readonly LintProblem[], b: readonly LintProblem[]) => JSON.stringify(a) === JSON.stringify(b);

function withProblems(found: readonly LintProblem[], before: DesignerState): Partial<DesignerState> {
  const grouped = new Map<string, LintProblem[]>();
  for (const problem of found) {
    const list = grouped.get(problem.at.file);
    if (list) list.push(problem);
    else grouped.set(problem.at.file, [problem]);
  }
  const problemsByFile = new Map<string, readonly LintProblem[]>(grouped);
  let changed = grouped.size !== before.problemsByFile.size;
  for (const [file, list] of grouped) {
    const old = before.problemsByFile.get(file);
    if (old && sameProblems(old, list)) problemsByFile.set(file, old);
    else changed = true;
  }
  return changed ? { problemsByFile, problems: [...problemsByFile.values()].flat() } : {};
}

export const refreshProblems = latestOnly(async () => {
  const { files, opened } = useDesigner.getState();
  const found = await services().model.check();
  useDesigner.setState((state) =>
    state.opened === opened ? { ...withProblems(found, state), checking: state.files !== files } : state,
  );
});
