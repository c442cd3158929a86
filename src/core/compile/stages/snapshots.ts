import { findNamed, isTemporal, listed } from '../../model';
import type { LoadSpec, Tracking } from '../../spec';
import { AT } from '../../spec';
import {
  allOf,
  anyOf,
  bracket,
  caseOf,
  clause,
  comparables,
  descending,
  differs,
  either,
  type Field,
  flowed,
  groupedBy,
  hanging,
  isComparable,
  joinClause,
  lines,
  list,
  loadTime,
  NOTHING,
  named,
  not,
  on,
  ref,
  refs,
  type Sql,
  same,
  select,
  selectPacked,
  sql,
  unionAll,
  when,
  where,
  windowSpec,
  without,
  withQueries,
} from '../../sql';
import type { Chain } from '../chain';
import type { LoadDraft } from '../draft';
import { countOf, flag } from '../placeholders';
import { assert } from '../plan';
import { fieldsOf, foundFlag, mappedRows } from './mapping';
import { unpinned } from './reading';
import { ARRIVAL } from './remembered-events';
import {
  datesJoins,
  driftingFields,
  forgettingJoins,
  hasLost,
  inputsBesideSnapshot,
  snapshotRanks,
  withStandingJoins,
} from './snapshot-joins';
import type { MappedSource } from './source';
import { orderFields } from './source';
import type { Events } from './versions';
import { keyOnly } from './versions';

/** `upsert`, `delete`, `missing` for a key that a snapshot left out, `joined` for a change to a joined value, or `snapshot` for the time at which one was taken. */
export const OPERATION_KIND: Field = { name: '__operation', type: 'STRING' };

export interface SnapshotLog {
  readonly table: Sql;
  readonly columns: readonly Field[];
}

export function snapshotLog(draft: LoadDraft, { from }: Tracking): SnapshotLog {
  const { spec } = draft;
  const columns = [...spec.fields, { ...AT, type: from.type }, ...orderFields(spec).slice(1), OPERATION_KIND, ARRIVAL];
  const untyped = () => mappedRows(spec, unpinned(spec), { fields: orderFields(spec) });
  const title = 'Create the table of events, which lets a late snapshot take its place';
  return { table: draft.remember('events', title, columns, untyped), columns };
}

/** From the events of stored versions: those, and a snapshot at each of their instants. */
export const snapshotSeeds = ({ fields }: LoadSpec, seeds: Sql) =>
  unionAll(
    lines(selectPacked([...refs([...fields, AT]), sql`if(__deleted, 'missing', 'upsert'), 0`]), sql`FROM ${seeds}`),
    lines(
      selectPacked([...keyOnly(fields, [], ''), sql`__at, 'snapshot', 0`]),
      sql`FROM (SELECT DISTINCT __at FROM ${seeds}) AS instants`,
    ),
  );

/** When the snapshot was taken. An empty one has no row to say so, and is dated by the load. */
export function snapshotInstant({ order }: LoadSpec, view: Sql): Sql {
  const { type = 'TIMESTAMP' } = order.sequence[0] ?? {};
  return sql`SELECT ${isTemporal(type) ? sql`coalesce(max(__at), ${loadTime(type)})` : sql`max(__at)`} AS __at FROM ${view}`;
}

/** `instants` has the time of every snapshot, where `remembered` has only some keys' events. */
export function snapshotEvents(chain: Chain, spec: LoadSpec, remembered: Sql, instants = remembered): Events {
  const rows = sql`SELECT *, __operation <> 'upsert' AS __deleted FROM ${remembered} AS remembered WHERE __operation <> 'snapshot'`;
  const events = datesJoins(spec) ? withStandingJoins(chain, spec, remembered, instants) : chain.add('events', rows);
  return { rows: events, fields: spec.fields, ranks: snapshotRanks(spec), deletes: true };
}

function stateBefore(spec: LoadSpec, key: readonly Field[]): Sql {
  const tieBreakers = descending(spec.order.sequence.slice(1));
  const precedence = [
    sql`__at DESC`,
    sql`__operation <> 'missing' DESC`,
    ...tieBreakers,
    sql`__operation = 'delete' DESC`,
    ...descending(spec.order.arrival),
    sql`__arrival DESC`,
    ...descending(without(spec.fields, key)),
  ];
  const ranked = lines(
    select([sql`*`, sql`row_number() OVER ${windowSpec(comparables(key), precedence)} AS __rank`]),
    sql`FROM settled`,
    where(
      sql`__operation <> 'snapshot'`,
      sql`(__at IS NULL OR __at <= (SELECT __at FROM instant))`,
      // A new snapshot differs from a joined event, and so states that key in full.
      when(datesJoins(spec), sql`(__operation <> 'joined' OR NOT (SELECT max(__resent) FROM timing))`),
    ),
  );
  return lines(sql`SELECT * FROM ${bracket(ranked)} AS ranked`, sql`WHERE __rank = 1 AND __operation <> 'missing'`);
}

/** The common tables that say where the snapshot falls among the others, and what each key had by then. */
function placeInHistory(spec: LoadSpec, log: SnapshotLog, source: MappedSource) {
  const timing = sql`
    SELECT
      i.__at,
      min(CASE WHEN e.__at > i.__at THEN e.__at END) AS __next,
      count(CASE WHEN e.__at = i.__at THEN 1 END) > 0 AS __resent
    FROM instant AS i
    LEFT JOIN settled AS e ON e.__operation = 'snapshot'
    GROUP BY i.__at`;
  const settled = sql`SELECT * FROM ${log.table}`;
  return { settled, instant: snapshotInstant(spec, source.view), timing, state_before: stateBefore(spec, spec.key) };
}

/** True if the snapshot, timed by `n`, is not the latest and may have been sent again to a query that can drift. */
function isResentToQuery(draft: LoadDraft): Sql {
  const { spec, versions } = draft;
  if (!spec.main || inputsBesideSnapshot(spec).length === 0) return NOTHING;
  const isDelivered = sql`(${flag('blind')} OR ${countOf('added', spec.main)} > 0)`;
  return allOf([sql`n.__resent`, sql`n.__next IS NOT NULL`, when(versions, isDelivered)]);
}

/** A query does not say whether another value is a correction of the snapshot, or news of another input. */
export function checkResentSnapshot(draft: LoadDraft, log: SnapshotLog, source: MappedSource): void {
  const { spec, versions } = draft;
  const [isResent, fields] = [isResentToQuery(draft), driftingFields(spec)];
  if (!isResent.text || fields.length === 0) return;
  const changes = fields.map((field) => allOf([sql`${ref(field, 'b')} IS NOT NULL`, differs([field], 'o', 'b')]));
  const query = lines(
    selectPacked(refs([...spec.key, AT], 'o')),
    sql`FROM ${source.view} AS o CROSS JOIN timing AS n`,
    joinClause(sql`JOIN state_before AS b`, on(...same(spec.key, 'o', 'b'))),
    where(isResent, when(versions, not(flag('new_logic'))), either(changes)),
  );
  const others = listed(inputsBesideSnapshot(spec).map(({ relation }) => relation.name));
  const wayOn = versions ? 'A full refresh takes them for a correction, and the' : 'The';
  const message = `An earlier snapshot now gives other values for these keys, which may be a correction or a later change to ${others}. ${wayOn} next snapshot loads without them. With joins in place of a query or union, the load can tell.`;
  const title = 'Check that an earlier snapshot gives what it gave before';
  draft.add(assert('fail', title, message, withQueries(placeInHistory(spec, log, source), query)), {
    unless: 'full_refresh',
  });
}

/**
 * A snapshot that is read again keeps what it first joined. A change to that is an event of its own, or a correction if
 * it is in a source of changes, whose purge is neither.
 */
function asFirstJoined(draft: LoadDraft, recorded: readonly Field[], given: (flags: Field[]) => Sql): Sql {
  const { spec, versions } = draft;
  const drifting = driftingFields(spec);
  const purgeable = fieldsOf(spec, without(spec.fields, [...spec.key, ...drifting])).filter(
    (field) => hasLost(draft, field, 'o').text,
  );
  const joined = [...drifting, ...purgeable];
  if (joined.length === 0) return given([]);
  const flags = purgeable.length > 0 ? forgettingJoins(spec).map(foundFlag) : [];
  const isResent = isResentToQuery(draft);
  const isReread = allOf([
    sql`n.__resent`,
    when(versions && isResent.text, sql`NOT ${bracket(allOf([flag('full_refresh'), isResent]))}`),
    when(versions, not(flag('new_logic'))),
    ...same(without(spec.fields, [...joined, ...spec.key]), 'o', 'b'),
  ]);
  const value = (field: Field) => {
    const [own, first] = [findNamed(joined, field.name), sql`coalesce(${ref(field, 'b')}, ${ref(field, 'o')})`];
    if (!own) return ref(field, 'o');
    const isKept = purgeable.includes(own) ? allOf([isReread, bracket(hasLost(draft, own, 'o'))]) : isReread;
    return named(caseOf([[isKept, first]], ref(field, 'o')), field);
  };
  return lines(
    select([...recorded, OPERATION_KIND].map(value)),
    sql`FROM ${bracket(given(flags))} AS o CROSS JOIN timing AS n`,
    joinClause(sql`LEFT JOIN state_before AS b`, on(...same(spec.key, 'o', 'b'))),
  );
}

/**
 * The events of a snapshot: one for each key whose state it changes, and one for its time.
 * Later snapshots recorded only their own changes, so a late one also restates, at the next snapshot's time,
 * the state that it interrupts.
 */
export function snapshotNews(draft: LoadDraft, log: SnapshotLog, source: MappedSource): Sql {
  const { spec } = draft;
  const { key } = spec;
  const recorded = log.columns.slice(0, -2);
  const operation = spec.deletes ? sql`if(__deleted, 'delete', 'upsert')` : sql`'upsert'`;
  const offered = asFirstJoined(draft, recorded, (flags) =>
    lines(selectPacked([...refs([...recorded, ...flags]), named(operation, OPERATION_KIND)]), sql`FROM ${source.view}`),
  );
  const state = [...without(recorded, [...key, AT, ...spec.order.arrival]), { name: '__operation' }];
  const changed = lines(
    clause(
      sql`SELECT DISTINCT`,
      list([
        ...key.map((part) => named(sql`coalesce(${ref(part, 'o')}, ${ref(part, 'b')})`, part)),
        sql`o.__operation IS NULL AS __left`,
        sql`n.__at`,
        sql`n.__next`,
        sql`n.__resent`,
      ]),
    ),
    sql`FROM offered AS o`,
    sql`FULL JOIN state_before AS b ${on(...same(key, 'o', 'b'))}`,
    sql`CROSS JOIN timing AS n`,
    where(differs(state, 'o', 'b'), bracket(anyOf([sql`o.__operation IS NOT NULL`, sql`NOT n.__resent`]))),
  );
  const next = sql`(SELECT coalesce(max(__arrival), 0) + 1 FROM settled)`;
  const event = (values: Sql[], at: Sql, operation: Sql, arrival = next) =>
    selectPacked([
      ...values.map((value, index) => (recorded[index]?.name === AT.name ? at : value)),
      operation,
      arrival,
    ]);
  const earlier = recorded.map((field) => ref(field, findNamed(key, field.name) ? 'c' : 'b'));
  const withState = (kind: Sql) => sql`${kind} state_before AS b ${on(...same(key, 'c', 'b'))}`;
  const candidates = unionAll(
    lines(
      sql`SELECT o.*, ${next} AS __arrival FROM offered AS o`,
      sql`LEFT SEMI JOIN changed AS c ${on(...same(key, 'o', 'c'))}`,
    ),
    lines(event(keyOnly(recorded, key, 'c'), sql`c.__at`, sql`'missing'`), sql`FROM changed AS c`, sql`WHERE c.__left`),
    lines(
      event(earlier, sql`c.__at`, sql`b.__operation`, sql`0`),
      sql`FROM changed AS c`,
      withState(sql`JOIN`),
      sql`WHERE c.__resent`,
    ),
    lines(
      event(earlier, sql`c.__next`, sql`coalesce(b.__operation, 'missing')`),
      sql`FROM changed AS c`,
      withState(sql`LEFT JOIN`),
      sql`LEFT ANTI JOIN settled AS e ${on(...same(key, 'c', 'e'), sql`e.__at = c.__next`, sql`e.__operation <> 'snapshot'`)}`,
      sql`WHERE c.__next IS NOT NULL`,
    ),
    lines(event(keyOnly(recorded, [], ''), sql`__at`, sql`'snapshot'`), sql`FROM instant`),
  );
  const identity = [...recorded, OPERATION_KIND];
  // A row that comes back at the same instant counts by its latest arrival.
  const isOld = sql`(s.__arrival = 0 OR s.__operation = 'snapshot')`;
  const value = (field: Field) =>
    isComparable(field) ? ref(field, 's') : named(sql`first(${ref(field, 's')})`, field);
  const unseen = lines(
    selectPacked([...identity.map(value), sql`max(s.__arrival) AS __arrival`]),
    joinClause(
      sql`FROM candidates AS s LEFT ANTI JOIN settled AS e`,
      hanging(sql`ON`, flowed([isOld, ...same(identity, 'e', 's')], ' AND ')),
    ),
    groupedBy(comparables(identity, 's')),
  );
  return withQueries({ ...placeInHistory(spec, log, source), offered, changed, candidates }, unseen);
}
