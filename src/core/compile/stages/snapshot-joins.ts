import { findNamed, isTemporal } from '../../model';
import type { LoadSpec, MappedField, MappedJoin } from '../../spec';
import { AT, forgets } from '../../spec';
import type { Field, Sql } from '../../sql';
import {
  allOf,
  anyOf,
  comparable,
  comparables,
  comparableValue,
  descending,
  differs,
  either,
  inline,
  joinClause,
  lines,
  loadTime,
  named,
  not,
  on,
  ref,
  refs,
  same,
  select,
  selectPacked,
  sql,
  unionAll,
  when,
  where,
  windowSpec,
  without,
} from '../../sql';
import { Chain } from '../chain';
import type { LoadDraft } from '../draft';
import { countOf } from '../placeholders';
import { assert } from '../plan';
import { undecided } from './forgotten';
import { stillStands } from './joined-values';
import { fieldsOf, foundFlag, readsJoin } from './mapping';
import { mappedInputs } from './reading';
import { driftingInputs, drifts, eventRanks, flaggedJoins } from './remembered-events';
import type { MappedSource } from './source';
import { BAD_ROWS } from './source';
import { timeline } from './versions';

// A joined value that changes between two snapshots is an event of its own, `joined`, at the load time.

const driftingJoins = (spec: LoadSpec, field?: MappedField) =>
  spec.mapping.joins.filter((join) => drifts(join) && (!field || readsJoin(field, join)));

const isInTime = ({ write }: LoadSpec) =>
  write.kind === 'history' && write.memory === 'snapshots' && isTemporal(write.tracking.from.type);

/** The inputs of a query that can change what it gives of a snapshot. A change to the snapshot itself is a correction. */
export const inputsBesideSnapshot = (spec: LoadSpec) =>
  isInTime(spec) ? driftingInputs(spec).filter(({ name }) => name !== spec.main?.name) : [];

/** The values that can change while the snapshot stays as it is. A query does not say which, so any of its can. */
export function driftingFields(spec: LoadSpec): MappedField[] {
  const isQueried = inputsBesideSnapshot(spec).length > 0;
  const values = fieldsOf(spec, without(spec.fields, spec.key));
  return values.filter((field) => isQueried || driftingJoins(spec, field).length > 0);
}

const ownFields = (spec: LoadSpec) => without(spec.fields, [...spec.key, ...driftingFields(spec)]);

/** Whether the load dates such changes. A history that is not in time has no place for the load time. */
export const datesJoins = (spec: LoadSpec) => isInTime(spec) && driftingFields(spec).length > 0;

/** The joins that keep what they gave once their row has left Silver. */
export const forgettingJoins = (spec: LoadSpec): MappedJoin[] =>
  flaggedJoins(spec).filter((join) =>
    drifts(join) ? datesJoins(spec) && join.follows && forgets(join.input) : join.input.kind === 'changes',
  );

/** True when the row `alias`, joined again, lacks the field's value because what gave it has left Silver. */
export function hasLost(draft: LoadDraft, field: MappedField, alias: string): Sql {
  const { spec, versions } = draft;
  const { main, mapping } = spec;
  const isNull = sql`${ref(field, alias)} IS NULL`;
  if (main && mapping.isQuery) {
    // A query does not say where a NULL is from. One that comes with new rows of the snapshot is a correction.
    const isAsItWas = sql`(${draft.flag('blind')} OR ${countOf('added', main)} = 0)`;
    const loses = mappedInputs(spec).some(({ kind }) => kind === 'batch' || kind === 'changes');
    return when(loses, allOf([isNull, when(versions, isAsItWas)]));
  }
  const joins = mapping.joins.filter(
    (join) => readsJoin(field, join) && (drifts(join) ? forgets(join.input) : join.input.kind === 'changes'),
  );
  const isMissed = (join: MappedJoin) =>
    forgettingJoins(spec).includes(join) ? not(ref(foundFlag(join), alias)) : isNull;
  return anyOf(joins.map((join) => allOf([isMissed(join), when(!drifts(join), stillStands(draft, join, alias))])));
}

/** A row that a snapshot has beats its absence from another snapshot of the same instant. */
export const snapshotRanks = (spec: LoadSpec) => [sql`__operation <> 'missing' DESC`, ...eventRanks(spec, true)];

/**
 * The events of some keys, with `__deleted`. A joined value gives way to a snapshot that came after it was noticed but
 * is of an earlier time, and goes with the row that it was joined to. `instants` has the snapshots' own events.
 */
export function withStandingJoins(chain: Chain, spec: LoadSpec, events: Sql, instants: Sql): Sql {
  const { key, fields } = spec;
  const all = chain.add(
    'logged',
    lines(
      sql`SELECT *, __operation NOT IN ('upsert', 'joined') AS __deleted`,
      sql`FROM ${events} AS logged WHERE __operation <> 'snapshot'`,
    ),
  );
  const taken = chain.add(
    'taken',
    sql`SELECT __at, __arrival FROM ${instants} AS logged WHERE __operation = 'snapshot'`,
  );
  // `__base` is the snapshot that was the latest when the value was noticed.
  const noticed = lines(
    sql`SELECT j.__at, j.__arrival, max(m.__at) AS __base FROM ${all} AS j JOIN ${taken} AS m ON m.__arrival < j.__arrival`,
    sql`WHERE j.__operation = 'joined' GROUP BY j.__at, j.__arrival`,
  );
  const timely = lines(
    sql`SELECT n.* FROM ${chain.add('noticed', noticed)} AS n`,
    sql`LEFT ANTI JOIN ${taken} AS m ON m.__at > n.__base AND m.__at <= n.__at`,
  );
  const given = sql`${all} WHERE __operation <> 'joined'`;
  const ranked = chain.add('given', timeline(spec, { rows: given, fields, ranks: snapshotRanks(spec) }));
  const spans = lines(
    select([sql`*`, sql`lead(__at) OVER ${windowSpec(comparables(key), [ref(AT)])} AS __until`]),
    sql`FROM ${ranked} WHERE __rank = 1`,
  );
  const holds = [sql`NOT g.__deleted`, sql`g.__at <= j.__at`, sql`coalesce(j.__at < g.__until, TRUE)`];
  const joined = lines(
    sql`SELECT j.* FROM ${all} AS j`,
    sql`LEFT SEMI JOIN ${chain.add('timely', timely)} AS n ON n.__at = j.__at AND n.__arrival = j.__arrival`,
    joinClause(
      sql`LEFT SEMI JOIN ${chain.add('given_spans', spans)} AS g`,
      on(...same([...key, ...ownFields(spec)], 'g', 'j'), ...holds),
    ),
    sql`WHERE j.__operation = 'joined'`,
  );
  return chain.add('events', unionAll(sql`SELECT * FROM ${given}`, joined));
}

/** The stored keys whose joined event may give way to the snapshot in `news`, though it says nothing new of them. */
export const overtakenKeys = ({ spec, target }: LoadDraft, log: Sql, news: Sql) =>
  lines(
    selectPacked(refs(spec.key, 'j')),
    sql`FROM ${log} AS j`,
    joinClause(sql`LEFT SEMI JOIN ${target} AS t`, on(...same(spec.key, 'j', 't'))),
    where(sql`j.__operation = 'joined'`, sql`j.__at >= (SELECT min(__at) FROM ${news} WHERE __operation = 'snapshot')`),
  );

/** Each key's last event, if it has a row. */
function presentState(spec: LoadSpec, events: Sql): Sql {
  const chain = new Chain();
  const all = chain.add('all_events', events);
  const order = [sql`__at DESC`, ...snapshotRanks(spec), ...descending(without(spec.fields, spec.key))];
  const ranked = lines(
    select([sql`*`, sql`row_number() OVER ${windowSpec(comparables(spec.key), order)} AS __place`]),
    sql`FROM ${withStandingJoins(chain, spec, all, all)}`,
  );
  return chain.end(sql`SELECT * FROM ${chain.add('placed', ranked)} WHERE __place = 1 AND NOT __deleted`);
}

/** What the key `p` is to show of a joined field, now that its row `s` has been joined again. */
function valueNow(draft: LoadDraft, field: MappedField): Sql {
  const joins = driftingJoins(draft.spec, field);
  const [now, before] = [ref(field, 's'), ref(field, 'p')];
  if (joins.length > 0 && joins.every(({ follows }) => !follows)) return sql`coalesce(${before}, ${now})`;
  const isLost = hasLost(draft, field, 's');
  return isLost.text ? sql`if(${isLost}, ${before}, ${now})` : now;
}

/** The snapshot's news, and an event for each key whose joined values have changed since the latest snapshot. */
export function withJoinedNews(
  draft: LoadDraft,
  log: Sql,
  columns: readonly Field[],
  source: MappedSource,
  news: Sql,
): Sql {
  const { spec } = draft;
  const { key, fields } = spec;
  const joined = driftingFields(spec);
  const events = unionAll(...[log, news].map((rows) => inline(selectPacked(refs(columns)), sql`FROM ${rows}`)));
  const present = draft.view('present', 'Find the last event of each key', presentState(spec, events));
  const rows = lines(
    joinClause(sql`FROM ${source.view} AS s JOIN ${present} AS p`, on(...same([...key, ...ownFields(spec)], 's', 'p'))),
    where(
      sql`s.__at >= (SELECT max(__at) FROM ${log} WHERE __operation = 'snapshot')`,
      when(spec.deletes, sql`NOT s.__deleted`),
    ),
  );
  for (const join of forgettingJoins(spec).filter(({ input }) => input.kind === 'undeclared')) {
    const given = joined.filter((field) => readsJoin(field, join));
    const isLost = allOf([not(ref(foundFlag(join), 's')), either(given.map((each) => differs([each], 's', 'p')))]);
    const query = lines(
      selectPacked([...refs(key, 's'), sql`${undecided(join.input)} AS reason`]),
      rows,
      sql`  AND ${isLost}`,
    );
    if (given.length > 0)
      draft.add(assert('fail', `Check that no joined row has left ${join.input.relation.name}`, BAD_ROWS, query));
  }
  const recorded = columns.slice(0, -2);
  const value = (field: Field) => {
    if (field.name === AT.name) return sql`greatest(p.__at, ${loadTime(field.type)})`;
    const drifting = findNamed(joined, field.name);
    return drifting ? valueNow(draft, drifting) : ref(field, findNamed(fields, field.name) ? 's' : 'p');
  };
  const chain = new Chain();
  const isSame = allOf(
    joined.map((field) => sql`${comparableValue(field, valueNow(draft, field))} <=> ${comparable(field, 'p')}`),
  );
  const items = [...recorded.map((field) => named(value(field), field)), sql`${isSame} AS __same`];
  // Of rows that tie, one that gives the key's present values settles it.
  const place = sql`row_number() OVER ${windowSpec(comparables(key), [sql`__same DESC`, ...descending(joined)])}`;
  const changed = lines(
    select([sql`*`, sql`${place} AS __place`]),
    sql`FROM ${chain.add('rejoined', lines(select(items), rows))}`,
  );
  // They come after the snapshot's own news.
  const next = sql`(SELECT max(__arrival) + 2 FROM ${log})`;
  const query = unionAll(
    inline(selectPacked(refs(columns)), sql`FROM ${news}`),
    lines(
      selectPacked([...refs(recorded), sql`'joined'`, next]),
      sql`FROM ${chain.add('changed', changed)} WHERE __place = 1 AND NOT __same`,
    ),
  );
  return draft.stage('all_news', 'Add the keys whose joined values have changed since the snapshot', chain.end(query));
}
