import { BIGINT, Cursor, fail, isIntegral, refuse, STRING, TIMESTAMP, tokenize } from '../../sql';
import { type Entry, type History, isView, storedColumns, storedTable } from '../catalog';
import type { Translated, TranslationSettings } from './context';
import { raise, type Value, when } from './value';

// In a table with a change feed, each row carries a stamp: twice the version that wrote it, plus one for an update.
// So an insert costs nothing more. A row that is deleted or updated is first copied to a table of removed rows.

export const ADDED = '"(added)"';
export const REMOVED = '"(removed)"';
/** Where a removed row stood. */
export const FORMER_ID = '"(id)"';

export const removedRows = (entry: Entry) => storedTable(entry, 'removed rows');

export const hasFeed = ({ history }: Entry) => history?.feedSince !== undefined;

/** What a statement's properties say of the feed, if anything. */
export function wantsFeed(properties: ReadonlyMap<string, string> = new Map()): boolean | undefined {
  const [, value] = [...properties].find(([name]) => name.toLowerCase() === 'delta.enablechangedatafeed') ?? [];
  return value === undefined ? undefined : value.toLowerCase() === 'true';
}

/** The stamp of the version that is being written. */
export const stamp = ({ history }: Entry, kind: 'row' | 'update') =>
  String((history?.commits.length ?? 0) * 2 + Number(kind === 'update'));

/** The history of a table that is created now, perhaps in place of another, whose versions then go on counting. */
export function newHistory(
  { tableId: id, now }: TranslationSettings,
  { feed, isUnwritten }: { feed: boolean; isUnwritten: boolean },
  replaced?: History,
): History | undefined {
  const commits = [...(replaced?.commits ?? []), now];
  const version = commits.length - 1;
  return id === undefined
    ? undefined
    : { id, commits, lastRemoval: replaced ? version : -1, feedSince: feed ? version : undefined, isUnwritten };
}

/** The table once a write has changed rows. */
export function committed(entry: Entry, now: string, removes: boolean): Entry {
  const { history } = entry;
  if (!history) return entry;
  const removal = removes && {
    lastRemoval: history.commits.length,
    hasRemovedRows: history.hasRemovedRows || hasFeed(entry),
  };
  return { ...entry, history: { ...history, commits: [...history.commits, now], isUnwritten: false, ...removal } };
}

/** Keeps, for the feed, the rows `t` of `from` that are about to be deleted or updated. `removal` is their stamp. */
export function keepRemoved(entry: Entry, removal: string, from: string): string[] {
  if (!hasFeed(entry)) return [];
  const rows = `SELECT t.*, CAST(${removal} AS INTEGER) AS ${REMOVED}, t.rowid AS ${FORMER_ID} FROM ${from}`;
  const table = removedRows(entry);
  return [
    entry.history?.hasRemovedRows ? `INSERT INTO ${table} ${rows}` : `CREATE OR REPLACE TABLE ${table} AS ${rows}`,
  ];
}

function historyOf(entry: Entry): History {
  if (isView(entry)) fail('EXPECT_TABLE_NOT_VIEW.NO_ALTERNATIVE', `${entry.name} is a view, and has no history.`);
  return entry.history ?? refuse(`the Delta history of ${entry.name}`);
}

export function describeHistory(entry: Entry): Translated {
  const { commits } = historyOf(entry);
  return {
    sql: `SELECT version, [${commits.join(', ')}][version + 1] AS "timestamp" FROM range(${commits.length}) AS v(version) ORDER BY 1 DESC`,
    columns: [
      { name: 'version', type: BIGINT },
      { name: 'timestamp', type: TIMESTAMP },
    ],
  };
}

/** SQL for the first version, which must be one that the feed covers. */
function checkedStart(
  { name }: Entry,
  { commits, feedSince = commits.length }: History,
  { sql, constant }: Value,
): string {
  const latest = commits.length - 1;
  const faults = [
    [
      `> ${latest}`,
      'DELTA_CDC_START_VERSION_AFTER_LATEST',
      `The start version {} is past the latest version, ${latest}.`,
    ],
    [
      `< ${feedSince}`,
      'DELTA_MISSING_CHANGE_DATA',
      `The change feed of ${name.replaceAll('{}', '')} was not on at version {}.`,
    ],
  ] as const;
  if (!constant)
    return faults.reduce(
      (rest, [test, errorClass, message]) => when(`${sql} ${test}`, raise(errorClass, message, sql), rest),
      sql,
    );
  const [, errorClass, message] = faults[Number(constant) > latest ? 0 : 1];
  return Number(constant) > latest || Number(constant) < feedSince
    ? fail(errorClass, message.replace('{}', constant))
    : constant;
}

export function tableChanges({ catalog }: TranslationSettings, [table, first, last]: readonly Value[]): Translated {
  if (!table?.constant || !first)
    fail('WRONG_NUM_ARGS.WITHOUT_SUGGESTION', "table_changes takes a table's name and a version.");
  if (!isIntegral(first.type) || (last && !isIntegral(last.type))) refuse('table_changes from a time');
  const entry = catalog.get(new Cursor(tokenize(table.constant)).name().parts);
  const history = historyOf(entry);
  if (!hasFeed(entry)) fail('DELTA_MISSING_CHANGE_DATA', `The change feed of ${entry.name} is off.`);
  const [start, end] = [checkedStart(entry, history, first), last?.sql ?? history.commits.length];
  const columns = [
    ...entry.columns,
    { name: '_change_type', type: STRING },
    { name: '_commit_version', type: BIGINT },
    { name: '_commit_timestamp', type: TIMESTAMP },
  ];
  if (first.constant && last?.constant && Number(last.constant) < Number(first.constant))
    fail('DELTA_INVALID_CDC_RANGE', `The range from version ${first.constant} to ${last.constant} is invalid.`);
  const changes = (from: string, stamped: string, plain: string, updated: string) => {
    const type = when(`${stamped} & 1 = 0`, `'${plain}'`, `'${updated}'`);
    const version = `CAST(${stamped} >> 1 AS BIGINT)`;
    const added = `${type} AS _change_type, ${version} AS _commit_version`;
    return `SELECT ${storedColumns(entry).join(', ')}, ${added} FROM ${from} WHERE ${stamped} BETWEEN ${start} * 2 AND ${end} * 2 + 1`;
  };
  const added = (from: string) => changes(from, ADDED, 'insert', 'update_postimage');
  const removals = history.hasRemovedRows && !(history.lastRemoval < Number(start));
  const all = [
    added(storedTable(entry)),
    ...(removals ? [added(removedRows(entry)), changes(removedRows(entry), REMOVED, 'delete', 'update_preimage')] : []),
  ];
  const time = `[${history.commits.join(', ')}][_commit_version + 1]`;
  return { sql: `SELECT *, ${time} AS _commit_timestamp FROM (${all.join(' UNION ALL ')})`, columns };
}
