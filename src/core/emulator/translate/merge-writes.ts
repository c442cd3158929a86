import type { MergeClause } from '../../sql';
import { type CatalogColumn, type Entry, storedTable } from '../catalog';
import { FORMER_ID, hasFeed, keepRemoved, REMOVED, removedRows, stamp } from './change-feed';
import { type EngineStep, insertSteps, PENDING, stamping, storedName } from './target';
import { raise, when } from './value';

// The second half of a MERGE, which reads the pending rows.

export interface Action extends MergeClause {
  /** Its place among the clauses, which the pending rows carry. */
  readonly number: number;
  readonly values: ReadonlyMap<CatalogColumn, string>;
}

const MULTIPLE_MATCHES = 'DELTA_MULTIPLE_SOURCE_ROW_MATCHING_TARGET_ROW_IN_MERGE';

/** Fewer are written in less time than it takes to plan a comparison. */
const ROWS_WORTH_COMPARING = 1000;

const chosen = (some: readonly Action[]) => `p.action IN (${some.map(({ number }) => number).join(', ')})`;

/** Counts each clause's rows. Delta refuses two source rows for one target, unless it only inserts or deletes. */
export function tally(entry: Entry, actions: readonly Action[]): string {
  const matched = actions.filter((clause) => clause.when === 'MATCHED');
  const onlyDeletes = matched.length === 1 && matched[0]?.action === 'DELETE' && !matched[0].condition;
  const stop = raise(
    MULTIPLE_MATCHES,
    `Cannot merge into ${entry.name}: more than one source row matches the same target row.`,
  );
  const counts = actions.map((action) => `count(${when(chosen([action]), '1')})`);
  const isChecked = !onlyDeletes && actions.some(({ action }) => action !== 'INSERT');
  const check = isChecked ? ` HAVING ${when('count(id) > count(DISTINCT id)', stop, 'true')}` : '';
  return `SELECT ${counts.join(', ')} FROM ${PENDING} AS p${check}`;
}

export function writeSteps(
  entry: Entry,
  actions: readonly Action[],
  slot: (column: CatalogColumn) => string,
): EngineStep[] {
  const table = storedTable(entry);
  const of = (kind: Action['action']) => actions.filter(({ action }) => action === kind);
  const assigned = (some: readonly Action[]) => [...new Set(some.flatMap(({ values }) => [...values.keys()]))];
  const deleting = (some: readonly Action[]): EngineStep[] => [
    {
      sql: `DELETE FROM ${table} WHERE rowid IN (SELECT id FROM ${PENDING} AS p WHERE ${chosen(some)})`,
      counts: true,
      removes: true,
    },
  ];
  const updating = (some: readonly Action[]): EngineStep[] => {
    const setting = (column: CatalogColumn) => {
      const [name, setters] = [storedName(entry, column), some.filter(({ values }) => values.has(column))];
      return `${name} = ${setters.length === some.length ? slot(column) : when(chosen(setters), slot(column), `t.${name}`)}`;
    };
    const update = (columns: readonly CatalogColumn[]) =>
      `UPDATE ${table} AS t SET ${[...columns.map(setting), ...stamping(entry)].join(', ')} FROM ${PENDING} AS p WHERE t.rowid = p.id AND ${chosen(some)}`;
    const step = { sql: update(assigned(some)), counts: true, removes: true };
    // Text costs most to write, and is often set to what it was. The rows that the feed has just kept can tell.
    const texts = hasFeed(entry) ? assigned(some).filter(({ type }) => type.kind === 'STRING') : [];
    if (texts.length === 0) return [step];
    const changes = texts.map(
      (column) => `count(${when(`t.${storedName(entry, column)} IS DISTINCT FROM ${slot(column)}`, '1')})`,
    );
    const compared = `SELECT ${changes.join(', ')} FROM ${removedRows(entry)} AS t, ${PENDING} AS p WHERE t.${FORMER_ID} = p.id AND t.${REMOVED} = ${stamp(entry, 'update')} AND ${chosen(some)}`;
    const narrowed: EngineStep['narrowed'] = (isZero) =>
      update(
        assigned(some).filter((column) => !texts.includes(column) || !isZero(actions.length + texts.indexOf(column))),
      );
    return [
      { sql: compared, tallies: true, least: ROWS_WORTH_COMPARING },
      { ...step, narrowed },
    ];
  };
  const keeping = (some: readonly Action[]): EngineStep[] => {
    const updates = of('UPDATE');
    const removal =
      updates.length > 0 ? when(chosen(updates), stamp(entry, 'update'), stamp(entry, 'row')) : stamp(entry, 'row');
    return keepRemoved(entry, removal, `${table} AS t, ${PENDING} AS p WHERE t.rowid = p.id AND ${chosen(some)}`).map(
      (sql) => ({ sql }),
    );
  };
  const inserting = (some: readonly Action[]) =>
    insertSteps(
      entry,
      new Map(assigned(some).map((column) => [column, slot(column)])),
      `${PENDING} AS p WHERE ${chosen(some)}`,
    );
  // A clause that gives an identity column its value must not be numbered with one that leaves it out.
  const givesIdentity = ({ values }: Action) => [...values.keys()].some(({ identity }) => identity);
  const groups = [
    [[...of('DELETE'), ...of('UPDATE')], keeping],
    [of('DELETE'), deleting],
    [of('UPDATE'), updating],
    [of('INSERT').filter((action) => !givesIdentity(action)), inserting],
    [of('INSERT').filter(givesIdentity), inserting],
  ] as const;
  return groups.flatMap(([some, steps]) =>
    some.length > 0 ? steps(some).map((step) => ({ ...step, needs: some.map(({ number }) => number) })) : [],
  );
}
