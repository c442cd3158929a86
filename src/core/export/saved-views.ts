import type { Report } from '../deploy';
import { findTable } from '../model';
import { readViews, type SavedView, textOf } from '../project';
import type { ExportInput } from './target';

/** The project's saved views, with a line for whatever of them cannot be drawn. */
export function viewsToDraw({ model, files }: ExportInput, report: Report): readonly SavedView[] {
  const { views, unreadable } = readViews(files, textOf);
  for (const { message, at } of unreadable) if (at) report('warning', at, `${message} It is left out.`, at.path);
  for (const view of views) {
    for (const name of [...view.tables.keys()].filter((each) => !findTable(model, each)))
      report('warning', view, `The view ${view.name} is drawn without ${name}.`, ['tables', name]);
  }
  return views;
}
