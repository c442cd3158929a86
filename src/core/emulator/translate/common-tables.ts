/** A table of a WITH, or a view that a statement reads. */
export interface CommonTable {
  readonly name: string;
  /** New names for the query's columns. */
  readonly columns?: readonly string[];
  readonly query: string;
}

/** Stands before each read of a common table until it is defined. No user's text holds it: see `quote`. */
const READ = '\x02';

export const readOf = (name: string) => READ + name;

/**
 * The query with the common tables that it still reads once its dead parts are gone. With `inlines`, one that is read
 * once is written in its place: DuckDB ends with the same plan, but first copies each definition several times.
 */
export function withCommonTables(tables: readonly CommonTable[], main: string, inlines: boolean): string {
  let parts = [main];
  for (const { name, columns, query } of tables.toReversed()) {
    const pieces = parts.map((part) => part.split(readOf(name)));
    const reads = pieces.flat().length - parts.length;
    const isInlined = inlines && reads === 1 && !columns;
    parts = pieces.map((each) => each.join(isInlined ? `(${query})` : name));
    if (reads > 0 && !isInlined) parts.unshift(`${name}${columns ? `(${columns.join(', ')})` : ''} AS (${query})`);
  }
  const body = parts.pop() ?? '';
  return parts.length === 0 ? body : `WITH ${parts.join(',\n')}\n${/^(WITH|\()/.test(body) ? `FROM (${body})` : body}`;
}
