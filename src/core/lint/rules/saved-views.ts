import { findTable, type Model, nearest } from '../../model';
import { readViews, type SavedView, textOf, withoutTables, withTablesAt, writeView } from '../../project';
import type { Fix, LintFinding, Rule } from '../rule';

const rewrite = (title: string, view: SavedView): Fix => ({
  title,
  command: { type: 'writeFile', file: view.file, content: writeView(view) },
});

function missingTable(model: Model, view: SavedView, name: string): LintFinding {
  const meant = nearest(
    name,
    model.tables.map((table) => table.name),
  );
  const rest = withoutTables(view, [name]);
  return {
    message: `The view ${view.name} shows ${name}, which the design lacks.`,
    at: { file: view.file, path: ['tables', name] },
    fixes: [
      ...(meant ? [rewrite(`Show ${meant}`, withTablesAt(rest, [[meant, view.tables.get(name)]]))] : []),
      rewrite('Take it out of the view', rest),
    ],
  };
}

export const savedView: Rule = {
  name: 'saved-view',
  check(model, files) {
    const { views, unreadable } = readViews(files, textOf);
    return [
      ...unreadable.flatMap(({ message, at }) => (at ? { message, at } : [])),
      ...views.flatMap((view) =>
        [...view.tables.keys()].flatMap((name) => (findTable(model, name) ? [] : missingTable(model, view, name))),
      ),
    ];
  },
};
