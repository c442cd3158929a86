import { sameName } from '../../model/names';
import { type Catalog, type Entry, storedColumns, storedTable, type TableColumn } from '../catalog';
import { fail, locating, refuse } from '../errors';
import type { Assignment, Name } from '../parse/ast';
import { STRING, typeName } from '../types';
import { cast } from './cast';
import { isAssignable } from './coerce';
import { translateExpression } from './expression';
import type { Scope } from './scope';
import { raise, reusing, typed, type Value, when } from './value';

/** DuckDB statements that stand for one of Spark's, and the catalog once they have run. */
export interface Program {
  readonly steps: readonly Step[];
  readonly catalog: Catalog;
}

export interface Step {
  readonly sql: string;
  /** The number that it returns adds to `num_affected_rows`. */
  readonly counts?: boolean;
}

export function writable({ parts, at }: Name, { context }: Scope): Entry {
  const entry = context.settings.catalog.get(parts, at);
  return entry.view
    ? fail('EXPECT_TABLE_NOT_VIEW.NO_ALTERNATIVE', `${entry.name} is a view, and cannot be written.`, at)
    : entry;
}

/** We keep the history of a table only while `writeSource` alone writes it. */
export const afterWriting = (entry: Entry, { context: { settings } }: Scope) =>
  entry.commits ? settings.catalog.with({ ...entry, commits: undefined }) : settings.catalog;

export function columnOf(entry: Entry, { parts, at }: Name): TableColumn {
  const find = (name = '') => entry.columns.find((column) => sameName(column.name, name));
  if (parts.length > 1 && find(parts.at(-2))?.type.kind === 'STRUCT') refuse('a write to one field of a struct', at);
  return (
    find(parts.at(-1)) ??
    fail('UNRESOLVED_COLUMN.WITH_SUGGESTION', `${entry.name} has no column \`${parts.at(-1)}\`.`, at)
  );
}

/** The value as the column stores it. INSERT is `strict`: it refuses to read text as a number or a date. */
export function stored(value: Value, { name, type, declared }: TableColumn, strict: boolean): string {
  if (strict && value.type.kind !== 'STRING' && !isAssignable(value.type, type)) {
    fail(
      'INCOMPATIBLE_DATA_FOR_TABLE.CANNOT_SAFELY_CAST',
      `Cannot write "${typeName(value.type)}" to \`${name}\`, which is "${typeName(type)}".`,
    );
  }
  const sql = cast(value, type).sql.replaceAll("'[CAST_OVERFLOW]", "'[CAST_OVERFLOW_IN_TABLE_INSERT]");
  if (declared?.kind !== 'VARCHAR' && declared?.kind !== 'CHAR') return sql;
  const { kind, length } = declared;
  const tooLong = (x: string) =>
    raise(
      'DELTA_EXCEED_CHAR_VARCHAR_LIMIT',
      `The value '{}' is too long for \`${name}\`, which is ${kind}(${length}).`,
      x,
    );
  return reusing([typed(STRING, sql)], (x) =>
    when(
      `length(rtrim(${x}, ' ')) > ${length}`,
      tooLong(x),
      kind === 'CHAR' ? `rpad(${x}, ${length}, ' ')` : `left(${x}, ${length})`,
    ),
  );
}

export function translateAssignments(
  entry: Entry,
  assignments: readonly Assignment[],
  scope: Scope,
): Map<TableColumn, string> {
  const values = new Map<TableColumn, string>();
  for (const { column: name, value } of assignments) {
    const column = columnOf(entry, name);
    if (values.has(column)) fail('DELTA_CONFLICT_SET_COLUMN', `The column \`${column.name}\` is set twice.`, name.at);
    const sql = locating(value.at, () => stored(translateExpression(value, scope), column, false));
    values.set(column, scope.context.located(sql, value.at));
  }
  return values;
}

/** Holds the last value given to each identity column, so that a deleted key is never given again. */
export const identityMarks = (entry: Entry) => storedTable(entry, 'identity');

export const storedName = (entry: Entry, column: TableColumn) =>
  storedColumns(entry)[entry.columns.indexOf(column)] ?? '';

export function refuseIdentity(column: TableColumn, action: 'INSERT' | 'UPDATE'): void {
  if (action === 'UPDATE' && column.identity) {
    fail('DELTA_IDENTITY_COLUMNS_UPDATE_NOT_SUPPORTED', `The identity column \`${column.name}\` cannot be updated.`);
  }
  if (column.identity?.always) {
    fail(
      'DELTA_IDENTITY_COLUMNS_EXPLICIT_INSERT_NOT_SUPPORTED',
      `\`${column.name}\` is GENERATED ALWAYS, so it takes no value.`,
    );
  }
}

/** Inserts `values`, which read `from`, and numbers the identity columns that they leave out. */
export function insertSteps(
  entry: Entry,
  values: ReadonlyMap<TableColumn, string>,
  from: string,
  complete = (sql: string) => sql,
): Step[] {
  const [table, marks] = [storedTable(entry), identityMarks(entry)];
  const all = new Map(values);
  const advances = entry.columns.flatMap((column) => {
    if (!column.identity || values.has(column)) return [];
    const [name, { step }] = [storedName(entry, column), column.identity];
    all.set(column, `(SELECT ${name} FROM ${marks}) + (${step}) * row_number() OVER ()`);
    const furthest = step.startsWith('-')
      ? `least(${name}, (SELECT min(${name})`
      : `greatest(${name}, (SELECT max(${name})`;
    return [{ sql: `UPDATE ${marks} SET ${name} = ${furthest} FROM ${table}))` }];
  });
  const names = [...all.keys()].map((column) => storedName(entry, column));
  return [
    {
      sql: `INSERT INTO ${table} (${names.join(', ')})\n${complete(`SELECT ${[...all.values()].join(', ')} FROM ${from}`)}`,
      counts: true,
    },
    ...advances,
  ];
}

/** Holds what a statement is about to write, so that all of it is computed from the table as it was. */
export const PENDING = 'temp."(pending rows)"';
export const keepPending = (query: string): Step => ({
  sql: `CREATE OR REPLACE TEMPORARY TABLE ${PENDING} AS\n${query}`,
});
export const DROP_PENDING: Step = { sql: `DROP TABLE ${PENDING}` };
