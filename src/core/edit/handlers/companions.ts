import { hasName, sameName } from '../../model';
import {
  ERD_FILE,
  isViewFile,
  LAYOUT_FILE,
  LINEAGE_FILE,
  loadBaseFile,
  loadSqlFile,
  parseLayout,
  positionInView,
  readViews,
  sourceSqlFile,
  textOf,
  withoutTables,
  withTablesAt,
  writeLayout,
  writeView,
} from '../../project';
import type { Draft } from '../draft';

// The files that speak of a table besides its own.

export const SQL_FILES = [sourceSqlFile, loadSqlFile, loadBaseFile];

/** With no new name, the card's position is forgotten. */
export function followInLayout(draft: Draft, from: string, to?: string): void {
  draft.rewrite(LAYOUT_FILE, (text) => {
    const layout = parseLayout(text);
    const point = layout?.tables.get(from);
    if (!layout || !point) return text;
    const tables = new Map(layout.tables);
    tables.delete(from);
    return writeLayout({ ...layout, tables: to === undefined ? tables : tables.set(to, point) });
  });
}

const viewsLeft = (files: string) => `${files} could not be read, and did not follow.`;

/** With no new name, the table leaves the saved views. */
export function followInViews(draft: Draft, from: string, to?: string): void {
  for (const file of draft.paths().filter((path) => isViewFile(path) && draft.mentions(path, from))) {
    const [view] = readViews(new Map([[file, draft.content(file) ?? '']]), textOf).views;
    if (!view) draft.notes.list(viewsLeft, file);
    if (!view || !hasName([...view.tables.keys()], from)) continue;
    const rest = withoutTables(view, [from]);
    draft.write(
      file,
      writeView(to === undefined ? rest : withTablesAt(rest, [[to, positionInView(view, { name: from })]])),
    );
  }
}

const CSV_ROW = /(?:"[^"]*"|[^"\r\n])+/g;
const CSV_CELL = /(?<=^|[,;\t])(?:(?:"[^"]*")+|[^,;\t]*)/g;
const bare = (cell = '') => cell.replace(/^\uFEFF?"?|"$/g, '').trim();

/** Columns take their lineage from this file by name, so a rename that left it behind would lose that. */
export function followInLineageFile(draft: Draft, table: string, column: string | undefined, to: string): void {
  draft.rewrite(LINEAGE_FILE, (text) => {
    const header = (/^.*gold_table.*$/im.exec(text)?.[0].match(CSV_CELL) ?? []).map((cell) => bare(cell).toLowerCase());
    const [tableAt, columnAt] = [header.indexOf('gold_table'), header.indexOf('gold_column')];
    const written = /[",;\t]/.test(to) ? `"${to.replaceAll('"', '""')}"` : to;
    return text.replace(CSV_ROW, (row) => {
      const cells = row.match(CSV_CELL) ?? [];
      if (!sameName(bare(cells[tableAt]), table)) return row;
      if (column !== undefined && !sameName(bare(cells[columnAt]), column)) return row;
      let index = 0;
      return row.replace(CSV_CELL, (cell) =>
        index++ === (column === undefined ? tableAt : columnAt) ? written : cell,
      );
    });
  });
}

/** Only plain names are followed; the linter reports the diagram as out of date for the rest. */
export function followInErdFile(draft: Draft, table: string, column: string | undefined, to: string): void {
  if (![table, column ?? table, to].every((name) => /^[a-z_]\w*$/i.test(name))) return;
  draft.rewrite(ERD_FILE, (text) =>
    column === undefined
      ? text.replace(new RegExp(`\\b${table}\\b`, 'g'), to)
      : text.replace(new RegExp(`^[ \\t]*${table} *\\{[^}]*\\}`, 'm'), (entity) =>
          entity.replace(new RegExp(`(?<=^[ \\t]*\\S+[ \\t]+)${column}\\b`, 'm'), to),
        ),
  );
}
