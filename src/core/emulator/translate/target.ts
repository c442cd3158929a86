import { sameName } from '../../model';
import {
  type Assignment,
  fail,
  isNumber,
  locating,
  type Name,
  refuse,
  STRING,
  sameType,
  type Type,
  typeName,
} from '../../sql';
import { type Catalog, type CatalogColumn, type Entry, isView, storedColumns, storedTable } from '../catalog';
import { betweenNumbers, cast } from './cast';
import { ADDED, hasFeed, keepRemoved, stamp } from './change-feed';
import { translateExpression } from './expression';
import { type BindingScope, fieldOf } from './scope';
import { mapped, packed, raise, reusing, sharing, typed, type Value, when } from './value';

/** DuckDB statements that stand for one of Spark's, and the catalog once they have run. */
export interface Program {
  readonly steps: readonly EngineStep[];
  readonly catalog: Catalog;
  /** The table that gets a new version if a step writes or removes a row. */
  readonly writes?: Entry;
}

export interface EngineStep {
  readonly sql: string;
  /** The number that it returns adds to `num_affected_rows`. */
  readonly counts?: boolean;
  /** The number that it returns is of rows that it deletes or updates. */
  readonly removes?: boolean;
  /** It returns one row of counts, which follow any earlier ones, and by which later steps can be skipped. */
  readonly tallies?: boolean;
  /** It is run only when these of the counts add up to `least`, or to one. */
  readonly needs?: readonly number[];
  readonly least?: number;
  /** A cheaper statement that does the same, given the counts. */
  readonly narrowed?: (isZero: (index: number) => boolean) => string;
}

export function writable({ parts, at }: Name, { context }: BindingScope): Entry {
  const entry = context.settings.catalog.get(parts, at);
  return isView(entry)
    ? fail('EXPECT_TABLE_NOT_VIEW.NO_ALTERNATIVE', `${entry.name} is a view, and cannot be written.`, at)
    : entry;
}

export function columnOf(entry: Entry, { parts, at }: Name): CatalogColumn {
  const find = (name = '') => entry.columns.find((column) => sameName(column.name, name));
  if (parts.length > 1 && find(parts.at(-2))?.type.kind === 'STRUCT') refuse('a write to one field of a struct', at);
  return (
    find(parts.at(-1)) ??
    fail('UNRESOLVED_COLUMN.WITH_SUGGESTION', `${entry.name} has no column \`${parts.at(-1)}\`.`, at)
  );
}

/** UPDATE and MERGE match a struct's fields by name, where INSERT goes by position. */
function fieldsByName(value: Value, type: Type): Value {
  if (sameType(value.type, type)) return value;
  if (value.type.kind === 'ARRAY' && type.kind === 'ARRAY') {
    return typed(
      type,
      mapped(value.sql, value.type.element, (each) => cast(fieldsByName(each, type.element), type.element).sql),
    );
  }
  if (value.type.kind !== 'STRUCT' || type.kind !== 'STRUCT') return value;
  if (value.type.fields.length !== type.fields.length)
    fail('DELTA_UPDATE_SCHEMA_MISMATCH_EXPRESSION', `Cannot cast ${typeName(value.type)} to ${typeName(type)}.`);
  const fields = (struct: Value) =>
    type.fields.map((field) => ({
      ...cast(fieldsByName(fieldOf(struct, field.name), field.type), field.type),
      label: field.name,
    }));
  return typed(
    type,
    sharing([value], (x) => when(`${x.sql} IS NOT NULL`, packed(fields(x)).sql)),
  );
}

/** The value as the column stores it. */
export function stored(value: Value, { name, type, declared }: CatalogColumn): string {
  const sql =
    isNumber(value.type) && isNumber(type)
      ? betweenNumbers(value, type, false, 'CAST_OVERFLOW_IN_TABLE_INSERT')
      : cast(value, type).sql;
  if (declared?.kind !== 'VARCHAR' && declared?.kind !== 'CHAR') return sql;
  const { kind, length } = declared;
  const tooLong = (x: string) =>
    raise(
      'DELTA_EXCEED_CHAR_VARCHAR_LIMIT',
      `The value '{}' is too long for \`${name}\`, which is ${kind}(${length}).`,
      x,
    );
  return reusing([typed(STRING, sql)], (x) =>
    when(`length(${x}) > ${length}`, tooLong(x), kind === 'CHAR' ? `rpad(${x}, ${length}, ' ')` : x),
  );
}

export function translateAssignments(
  entry: Entry,
  assignments: readonly Assignment[],
  scope: BindingScope,
): Map<CatalogColumn, string> {
  const values = new Map<CatalogColumn, string>();
  for (const { column: name, value } of assignments) {
    const column = columnOf(entry, name);
    if (values.has(column)) fail('DELTA_CONFLICT_SET_COLUMN', `The column \`${column.name}\` is set twice.`, name.at);
    const sql = locating(value.at, () => stored(fieldsByName(translateExpression(value, scope), column.type), column));
    values.set(column, scope.context.located(sql, value.at));
  }
  return values;
}

/** Holds the last value given to each identity column, so that a deleted key is never given again. */
export const identityMarks = (entry: Entry) => storedTable(entry, 'identity');

export const storedName = (entry: Entry, column: CatalogColumn) =>
  storedColumns(entry)[entry.columns.indexOf(column)] ?? '';

export function refuseIdentity(column: CatalogColumn, action: 'INSERT' | 'UPDATE'): void {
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
  values: ReadonlyMap<CatalogColumn, string>,
  from: string,
  complete = (sql: string) => sql,
): EngineStep[] {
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
  const [names, items] = [[...all.keys()].map((column) => storedName(entry, column)), [...all.values()]];
  if (hasFeed(entry)) {
    names.push(ADDED);
    items.push(stamp(entry, 'row'));
  }
  return [
    {
      sql: `INSERT INTO ${table} (${names.join(', ')})\n${complete(`SELECT ${items.join(', ')} FROM ${from}`)}`,
      counts: true,
    },
    ...advances,
  ];
}

/** What an UPDATE sets besides the statement's own columns. */
export const stamping = (entry: Entry) => (hasFeed(entry) ? [`${ADDED} = ${stamp(entry, 'update')}`] : []);

/** Deletes the rows that `condition` chooses by their `rowid`. */
export function deleteSteps(entry: Entry, condition = 'true', counts = false): EngineStep[] {
  const table = storedTable(entry);
  const kept = keepRemoved(entry, stamp(entry, 'row'), `${table} AS t WHERE ${condition}`);
  return [...kept.map((sql) => ({ sql })), { sql: `DELETE FROM ${table} WHERE ${condition}`, counts, removes: true }];
}

/** Holds what a statement is about to write, so that all of it is computed from the table as it was. */
export const PENDING = 'temp."(pending rows)"';
export const keepPending = (query: string): EngineStep => ({
  sql: `CREATE OR REPLACE TEMPORARY TABLE ${PENDING} AS\n${query}`,
});
export const DROP_PENDING: EngineStep = { sql: `DROP TABLE ${PENDING}` };
