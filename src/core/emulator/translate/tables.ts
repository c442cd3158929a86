import { fold, sameName } from '../../model';
import { type Alias, Fault, fail, sameType, type TypedName } from '../../sql';
import { type Entry, partsOf, storedTable } from '../catalog';
import { cast } from './cast';
import { readOf } from './common-tables';
import type { Context, Translated } from './context';
import { type BindingScope, named, rootScope } from './scope';
import { bracketed, type FromItem, noRows, projection, sourceOf } from './source';

export const storedRows = (entry: Entry): Translated => ({
  sql: storedTable(entry),
  columns: entry.columns.map(({ name, type, declared }) => ({
    name,
    type,
    padding: declared?.kind === 'CHAR' ? declared.length : undefined,
  })),
});

/** The query under the names and types that the view was created with. Like Spark, it finds its columns by name. */
export function asView({ name, columns, view }: Entry, query: Translated, context: Context): string {
  const names = view?.selected ?? [];
  const isSame = ({ name: own, type }: TypedName, index: number) =>
    own === names[index] && own === columns[index]?.name && sameType(type, columns[index].type);
  if (columns.length === query.columns.length && query.columns.every(isSame)) return query.sql;
  const source = sourceOf(context, bracketed(query));
  const chosen = columns.map((column, index) => {
    const wanted = names[index] ?? '';
    const earlier = names.slice(0, index).filter((each) => sameName(each, wanted)).length;
    const found = source.columns.filter((each) => sameName(each.name, wanted))[earlier];
    if (!found)
      fail(
        'INCOMPATIBLE_VIEW_SCHEMA_CHANGE',
        `What the view ${name} reads no longer has \`${wanted}\`. Create the view again.`,
      );
    return named(column.name, cast(found, column.type));
  });
  return projection(chosen, source.sql).sql;
}

function readView(entry: Entry, context: Context): Translated {
  if (entry.isEmpty) return bracketed(noRows(entry.columns));
  if (entry.history?.isUnwritten) return bracketed(noRows(storedRows(entry).columns));
  const known = context.views.get(entry)?.read;
  if (known || !entry.view || context.settings.script) return known ?? storedRows(entry);
  if (context.openViews.includes(entry)) fail('RECURSIVE_VIEW', `The view ${entry.name} reads itself.`);
  context.openViews.push(entry);
  try {
    const query = context.query(entry.view.query, rootScope(context));
    const name = context.unique(entry.name);
    const read = { sql: readOf(name), columns: entry.columns, isEmpty: query.isEmpty };
    context.views.set(entry, { name, query: asView(entry, query, context), read });
    return read;
  } catch (error) {
    // Its offset lies in the view's text, not in this statement's.
    if (error instanceof Fault) error.at = undefined;
    throw error;
  } finally {
    context.openViews.pop();
  }
}

export function readTable(parts: readonly string[], alias: Alias, { context, tables }: BindingScope): FromItem {
  const common = parts.length === 1 && tables.get(fold(parts[0] ?? ''));
  if (common) return sourceOf(context, common, alias, parts);
  const entry = context.settings.catalog.get(parts);
  context.read.add(entry);
  return sourceOf(context, readView(entry, context), alias, partsOf(entry));
}
