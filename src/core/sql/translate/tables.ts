import { fold } from '../../model/names';
import { type Entry, storedTable } from '../catalog';
import { Fault, fail } from '../errors';
import type { Alias } from '../parse/ast';
import { cast } from './cast';
import type { Context, Translated } from './context';
import { named, rootScope, type Scope } from './scope';
import { bracketed, projection, type Source, sourceOf } from './source';

export const storedRows = (entry: Entry): Translated => ({
  sql: storedTable(entry),
  columns: entry.columns.map(({ name, type, declared }) => ({
    name,
    type,
    padding: declared?.kind === 'CHAR' ? declared.length : undefined,
  })),
});

/** The query under the names and types that the view was created with. */
export function asView({ name, columns }: Entry, query: Translated, context: Context): string {
  const same = (column: Entry['columns'][number], index: number) =>
    column.name === query.columns[index]?.name && column.type.kind === query.columns[index]?.type.kind;
  if (columns.length === query.columns.length && columns.every(same)) return query.sql;
  const source = sourceOf(context, bracketed(query));
  const changed = () =>
    fail('INCOMPATIBLE_VIEW_SCHEMA_CHANGE', `What the view ${name} reads has changed. Create it again.`);
  if (source.columns.length !== columns.length) changed();
  return projection(
    columns.map((column, index) => named(column.name, cast(source.columns[index] ?? changed(), column.type))),
    source.sql,
  ).sql;
}

function readView(entry: Entry, context: Context): Translated {
  const known = context.views.get(entry);
  if (known || !entry.view || context.settings.script) return known ?? storedRows(entry);
  if (context.openViews.includes(entry)) fail('RECURSIVE_VIEW', `The view ${entry.name} reads itself.`);
  context.openViews.push(entry);
  try {
    const definition = asView(entry, context.query(entry.view.query, rootScope(context)), context);
    const view = { sql: context.unique(entry.name), columns: entry.columns, definition };
    context.views.set(entry, view);
    return view;
  } catch (error) {
    // Its offset lies in the view's text, not in this statement's.
    if (error instanceof Fault) error.at = undefined;
    throw error;
  } finally {
    context.openViews.pop();
  }
}

export function readTable(parts: readonly string[], alias: Alias, { context, tables }: Scope): Source {
  const common = parts.length === 1 && tables.get(fold(parts[0] ?? ''));
  if (common) return sourceOf(context, common, alias, parts);
  const entry = context.settings.catalog.get(parts);
  return sourceOf(context, readView(entry, context), alias, entry.schema ? [entry.schema, entry.name] : [entry.name]);
}
