import { fold } from '../../model';
import { fail, fromDeclared, locating, type Query, refuse, type StatementOf, type TypedName } from '../../sql';
import { type CatalogPlace, type Entry, isView, storedColumns, storedTable } from '../catalog';
import { duckType } from '../duck-types';
import { ADDED, hasFeed, newHistory, removedRows, wantsFeed } from './change-feed';
import { type BindingScope, rootScope } from './scope';
import { asView } from './tables';
import { type EngineStep, identityMarks, type Program, storedName } from './target';

function checkNames(columns: readonly TypedName[]): void {
  const seen = new Set<string>();
  for (const { name } of columns) {
    if (seen.has(fold(name)))
      fail('COLUMN_ALREADY_EXISTS', `The column \`${name}\` already exists. Choose another name.`);
    seen.add(fold(name));
  }
}

export function dropSteps(entry: Entry): EngineStep[] {
  const companions = [
    entry.history?.hasRemovedRows && removedRows(entry),
    entry.columns.some(({ identity }) => identity) && identityMarks(entry),
  ];
  return [storedTable(entry), ...companions].flatMap((table) =>
    table && !entry.view && !entry.isEmpty ? { sql: `DROP TABLE IF EXISTS ${table}` } : [],
  );
}

export function columnDefinitions(entry: Entry): string {
  const names = storedColumns(entry);
  const columns = entry.columns.map(
    ({ type, notNull }, index) => `${names[index]} ${duckType(type)}${notNull ? ' NOT NULL' : ''}`,
  );
  return [...columns, ...(hasFeed(entry) ? [`${ADDED} INTEGER`] : [])].join(', ');
}

/** Whether to go on with creating something at `place`. */
function isWanted(
  place: CatalogPlace,
  statement: StatementOf<'create table' | 'create view'>,
  { context }: BindingScope,
): boolean {
  const existing = context.settings.catalog.at(place);
  if (!existing || statement.ifMissing) return !existing;
  const createsView = statement.kind === 'create view';
  if (statement.replace && createsView === isView(existing)) return true;
  const errorClass = statement.replace
    ? createsView
      ? 'EXPECT_VIEW_NOT_TABLE.NO_ALTERNATIVE'
      : 'EXPECT_TABLE_NOT_VIEW.NO_ALTERNATIVE'
    : `${place.schema ? '' : 'TEMP_'}TABLE_OR_VIEW_ALREADY_EXISTS`;
  return fail(errorClass, `The ${isView(existing) ? 'view' : 'table'} ${place.name} already exists.`);
}

function identitySteps(entry: Entry, create: string): EngineStep[] {
  const marks = entry.columns.flatMap((column) => {
    if (!column.identity) return [];
    if (column.type.kind !== 'BIGINT')
      fail('DELTA_IDENTITY_COLUMNS_UNSUPPORTED_DATA_TYPE', 'An identity column must be BIGINT.', column.at);
    return `CAST(${BigInt(column.identity.start) - BigInt(column.identity.step)} AS BIGINT) AS ${storedName(entry, column)}`;
  });
  return marks.length > 0 ? [{ sql: `${create} ${identityMarks(entry)} AS SELECT ${marks.join(', ')}` }] : [];
}

export function translateCreateTable(statement: StatementOf<'create table'>, root: BindingScope): Program {
  const { context } = root;
  const { catalog } = context.settings;
  return locating(statement.name.at, () => {
    const place = catalog.place(statement.name.parts);
    if (!isWanted(place, statement, root)) return { steps: [], catalog };
    const query = statement.query && context.query(statement.query, root);
    const declared = statement.columns.map((column) => ({
      ...column,
      type: locating(column.at, () => fromDeclared(column.declared ?? refuse('this type'))),
    }));
    const start = { feed: wantsFeed(statement.properties) ?? false, isUnwritten: !query };
    const history = newHistory(context.settings, start, catalog.at(place)?.history);
    const entry = { ...place, columns: query?.columns ?? declared, history };
    checkNames(entry.columns);
    const create = statement.ifMissing ? 'CREATE TABLE IF NOT EXISTS' : 'CREATE OR REPLACE TABLE';
    const stamped = (rows: string) =>
      history?.feedSince === undefined ? rows : `SELECT *, ${history.feedSince * 2} AS ${ADDED} FROM (${rows})`;
    const table = `${create} ${storedTable(entry)} ${query ? `AS\n${stamped(context.complete(query.sql))}` : `(${columnDefinitions(entry)})`}`;
    const steps = [...catalog.schemaFor(place), table].map((sql) => ({ sql }));
    return { steps: [...steps, ...identitySteps(entry, create)], catalog: catalog.with(entry) };
  });
}

export function translateCreateView(statement: StatementOf<'create view'>, root: BindingScope): Program {
  const { context } = root;
  const { catalog, script } = context.settings;
  const { name, temporary } = statement;
  return locating(name.at, () => {
    if (temporary && name.parts.length > 1)
      fail('TEMP_VIEW_NAME_TOO_MANY_NAME_PARTS', 'A temporary view has no schema.');
    const place = temporary ? { name: name.parts.join('') } : catalog.place(name.parts);
    if (!isWanted(place, statement, root)) return { steps: [], catalog };
    const query = context.query(statement.query, rootScope(context));
    const replaced = catalog.at(place);
    if (replaced && context.read.has(replaced)) fail('RECURSIVE_VIEW', `The view ${place.name} would read itself.`);
    if (statement.columns.length > 0 && statement.columns.length !== query.columns.length) {
      fail(
        'CREATE_VIEW_COLUMN_ARITY_MISMATCH',
        `The view names ${statement.columns.length} columns, but its query has ${query.columns.length}.`,
      );
    }
    const columns = query.columns.map((column, index) => ({
      ...column,
      name: statement.columns[index] ?? column.name,
    }));
    checkNames(columns);
    const entry = {
      ...place,
      columns,
      view: { query: statement.query, selected: query.columns.map((column) => column.name) },
    };
    const create = () =>
      `CREATE OR REPLACE ${temporary ? 'TEMPORARY ' : ''}VIEW ${storedTable(entry)} AS\n${context.complete(asView(entry, query, context))}`;
    const steps = script
      ? [...catalog.schemaFor(place), create()].map((sql) => ({ sql }))
      : replaced
        ? dropSteps(replaced)
        : [];
    return { steps, catalog: catalog.with(entry) };
  });
}

/** Of all that changes no row, only the change feed's switch matters here. */
export function translateHousekeeping(
  { table, properties }: StatementOf<'housekeeping'>,
  { context }: BindingScope,
): Program {
  const { catalog, now } = context.settings;
  const wanted = wantsFeed(properties);
  const entry = table && catalog.get(table.parts, table.at);
  if (!entry?.history || wanted === undefined || wanted === hasFeed(entry)) return { steps: [], catalog };
  const { commits } = entry.history;
  const history = { ...entry.history, commits: [...commits, now], feedSince: wanted ? commits.length : undefined };
  const steps = wanted ? [{ sql: `ALTER TABLE ${storedTable(entry)} ADD COLUMN IF NOT EXISTS ${ADDED} INTEGER` }] : [];
  return { steps, catalog: catalog.with({ ...entry, history }) };
}

/** Runs the query into a table of DuckDB's, which is then read as a temporary view of that name. */
export function translateMaterialised(name: string, given: Query, root: BindingScope): Program {
  const { context } = root;
  const query = context.query(given, root);
  checkNames(query.columns);
  const entry = { name, columns: query.columns, isEmpty: query.isEmpty };
  const sql = `CREATE OR REPLACE TEMPORARY TABLE ${storedTable(entry)} AS\n${context.complete(query.sql)}`;
  const { catalog } = context.settings;
  const replaced = catalog.at(entry);
  const steps = query.isEmpty ? (replaced ? dropSteps(replaced) : []) : [{ sql, counts: true }];
  return { steps, catalog: catalog.with(entry) };
}

export function translateDrop({ name, view, ifPresent }: StatementOf<'drop'>, { context }: BindingScope): Program {
  const { catalog, script } = context.settings;
  const entry = ifPresent ? catalog.find(name.parts) : catalog.get(name.parts, name.at);
  if (!entry) return { steps: [], catalog };
  if (entry.schema && view !== (entry.view !== undefined)) {
    fail(
      'WRONG_COMMAND_FOR_OBJECT_TYPE',
      `${entry.name} is a ${view ? 'table' : 'view'}. Use DROP ${view ? 'TABLE' : 'VIEW'}.`,
      name.at,
    );
  }
  return {
    steps: script && entry.view ? [{ sql: `DROP VIEW ${storedTable(entry)}` }] : dropSteps(entry),
    catalog: catalog.without(entry),
  };
}
