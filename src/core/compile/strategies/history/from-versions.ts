import { hasName } from '../../../model';
import type { LoadSpec, Tracking } from '../../../spec';
import { AT, DELETED, endBefore, endGap, isCurrentVersion, isRealMember } from '../../../spec';
import type { Field, Sql } from '../../../sql';
import {
  anyOf,
  bracket,
  caseOf,
  comparable,
  comparables,
  constant,
  inline,
  joinClause,
  lines,
  loadTime,
  named,
  not,
  on,
  parameter,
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
} from '../../../sql';
import { Chain } from '../../chain';
import type { LoadDraft } from '../../draft';
import { bound } from '../../placeholders';
import { assert } from '../../plan';
import { lookUp, missOf } from '../../stages/lookups';
import { mappedRows, PROBLEM } from '../../stages/mapping';
import { LEFT } from '../../stages/publish';
import { eventRanks } from '../../stages/remembered-events';
import { snapshotInstant } from '../../stages/snapshots';
import { BAD_ROWS, orderFields, readSource } from '../../stages/source';
import type { Touched } from '../../stages/touched';
import { EVERYTHING, findTouched } from '../../stages/touched';
import { publishVersions } from '../../stages/version-changes';
import type { Events } from '../../stages/versions';
import { versionEvents, versionsOf } from '../../stages/versions';
import { BY_LOAD_TIME } from '../../stages/winners';
import { compareByKey, storedRows } from '../keyed';
import { addBackfills } from './seeding';
import type { HistoryWrite } from './stored';
import { addStored, checkSource, slotOf } from './stored';

interface News extends Pick<Events, 'isUncontested'> {
  /** With the data columns, `__at`, `__deleted` and `ranked`. */
  readonly rows: Sql;
  readonly ranked?: readonly Field[];
}

/** The stored versions, and after them the news. */
export function versionsWithNews(chain: Chain, spec: LoadSpec, tracking: Tracking, news: News): Sql {
  const { ranked = [], isUncontested } = news;
  const columns = refs([...spec.data, AT, DELETED]);
  chain.add('earlier', versionEvents(spec, tracking, sql`stored`, spec.data));
  const all = unionAll(
    inline(selectPacked([...columns, ...refs(ranked), sql`TRUE AS __arrived`]), sql`FROM ${news.rows}`),
    inline(selectPacked([...columns, ...ranked.map(() => sql`NULL`), sql`FALSE`]), sql`FROM earlier`),
  );
  const ranks = [sql`__arrived DESC`, ...(spec.order.sequence.length > 0 ? eventRanks(spec, true, false) : [])];
  const events = { rows: chain.add('events', all), fields: spec.data, ranks, isUncontested, deletes: true };
  return versionsOf(chain, spec, events, tracking);
}

/** After a change to the design, the keys whose stored versions lack what the load has since been asked to derive. */
function outdatedKeys(draft: LoadDraft, { from, to, overwritten }: Tracking): Sql | undefined {
  const { table, key, history } = draft.spec;
  const next = (value: Sql) => sql`lead(${value}) OVER ${windowSpec(comparables(key), [ref(from)])}`;
  const shown = overwritten.filter(({ name }) => hasName(Object.keys(table.load.current_values ?? {}), name));
  const isOutdated = anyOf([
    ...[history.version, history.durable].flatMap((column) => (column ? sql`${ref(column)} IS NULL` : [])),
    when(endGap(table), sql`${ref(to)} >= ${next(ref(from))}`),
    ...shown.map(
      (column) => sql`(${next(ref(from))} IS NOT NULL AND NOT ${comparable(column)} <=> ${next(comparable(column))})`,
    ),
  ]);
  if (!isOutdated.text) return undefined;
  const judged = lines(
    select([...refs(key), sql`${isOutdated} AS __outdated`]),
    sql`FROM ${draft.target}`,
    where(draft.flag('recompute'), isRealMember(table)),
  );
  return lines(selectPacked(refs(key)), sql`FROM ${bracket(judged)} AS judged WHERE __outdated`);
}

function extendVersions(draft: LoadDraft, tracking: Tracking, touched: Touched, news: News): void {
  const { spec } = draft;
  const chain = new Chain();
  const outdated = outdatedKeys(draft, tracking);
  const changed = inline(selectPacked(refs(spec.key)), sql`FROM ${news.rows}`);
  addStored(draft, chain, touched, outdated ? chain.add('rebuilt', unionAll(changed, outdated)) : news.rows);
  const versions = versionsWithNews(chain, spec, tracking, news);
  publishVersions(draft, {
    chain,
    versions,
    tracking,
    operands: false,
    left: spec.leavingDeletes ? bound('departed') : undefined,
  });
}

/** Stops if a key with news has a version from after the load time. Gives whether all are from before it. */
function checkLoadTime(draft: LoadDraft, { from, to }: Tracking, news: Sql): Sql {
  const { table, key } = draft.spec;
  const now = loadTime(from.type);
  const versions = (items: readonly Sql[], sign: Sql, end: Sql) =>
    lines(
      inline(selectPacked(items), sql`FROM ${draft.target} AS t`),
      joinClause(sql`LEFT SEMI JOIN ${news} AS s`, on(...same(key, 't', 's'))),
      where(
        anyOf([sql`${ref(from)} ${sign} ${now}`, sql`${ref(to)} ${sign} ${end} AND ${not(isCurrentVersion(table))}`]),
      ),
    );
  const recent = versions([sql`count(*)`], sql`>=`, endBefore(endGap(table), now));
  draft.bind(['recent'], 'Count their versions that reach the load time', recent, { when: [news.text] });
  const message =
    'These versions are later than the load time, which is what orders this table. Set sequence_by to place older rows.';
  const later = versions(refs([...key, from, to], 't'), sql`>`, now);
  draft.add(assert('fail', 'Check that no stored version is later than this load', message, later), {
    when: ['recent'],
  });
  return sql`${parameter('recent')} = 0`;
}

/** With no sequence, a key's latest row is compared with its current version, and a difference happens at the load time. */
export function byLoadTime(draft: LoadDraft, { tracking }: HistoryWrite): void {
  const { spec } = draft;
  const { table, key } = spec;
  const { from } = tracking;
  addBackfills(draft, tracking);
  const touched = findTouched(draft);
  const write = { ...BY_LOAD_TIME, unique: spec.mapping.groups };
  const { chain, rows, checked } = compareByKey(
    draft,
    write,
    touched,
    storedRows(draft, touched, isCurrentVersion(table)),
  );
  const now = loadTime(from.type);
  const missed = caseOf(
    spec.lookups.filter(({ onMiss }) => onMiss === 'fail').map((lookup) => missOf(spec, lookup, true)),
  );
  const problem = caseOf([
    [when(checked, sql`__problem IS NOT NULL`), ref(PROBLEM)],
    [when(missed.text, sql`__change <> 'delete'`), missed],
  ]);
  const changed = lines(
    selectPacked([
      ...refs([...spec.data, LEFT]),
      named(now, AT),
      sql`__change = 'delete' AS __deleted`,
      named(problem.text ? problem : constant(null, 'STRING'), PROBLEM),
    ]),
    sql`FROM ${rows} WHERE ${anyOf([sql`__change IS NOT NULL`, when(checked, sql`__problem IS NOT NULL`)])}`,
  );
  const news = draft.stage(
    'news',
    'Find the keys whose latest row differs from their current version',
    chain.end(changed),
  );
  draft.bind(
    ['bad_events', 'departed'],
    'Count the bad rows, and the keys that have left',
    sql`SELECT count(__problem), count_if(__left) FROM ${news}`,
    { when: [news.text] },
  );
  const bad = inline(
    selectPacked([...refs(key), sql`__problem AS reason`]),
    sql`FROM ${news} WHERE __problem IS NOT NULL`,
  );
  draft.add(assert('fail', 'Stop on bad source rows', BAD_ROWS, bad), { when: ['bad_events'] });
  extendVersions(draft, tracking, touched, { rows: news, isUncontested: checkLoadTime(draft, tracking, news) });
}

/** With late rows ignored, every event comes after the stored versions, and nothing else need be remembered. */
export function ignoringLateRows(draft: LoadDraft, { tracking }: HistoryWrite): void {
  const { spec, target } = draft;
  const { key, data } = spec;
  addBackfills(draft, tracking);
  const source = readSource(draft, EVERYTHING, { contest: slotOf(spec), byArrival: true });
  checkSource(draft, source);
  const ranked = orderFields(spec).slice(1);
  const chain = new Chain();
  const rows = lookUp(chain, spec.lookups, source.rows, source.view);
  const arrived = lines(
    selectPacked([
      ...refs([...data, AT, ...ranked]),
      spec.deletes ? ref(DELETED) : sql`FALSE AS __deleted`,
      sql`FALSE AS __left`,
    ]),
    sql`FROM ${rows}`,
  );
  const at = spec.snapshot ? sql`(${snapshotInstant(spec, source.view)})` : loadTime(tracking.from.type);
  const left = lines(
    selectPacked([...refs(data, 't'), at, ...ranked.map(() => sql`NULL`), sql`TRUE, TRUE`]),
    joinClause(
      sql`FROM ${target} AS t LEFT ANTI JOIN ${spec.snapshot ? source.view : bracket(mappedRows(spec, source.rows, { lenient: true }))} AS s`,
      on(...same(key, 't', 's')),
    ),
    where(isCurrentVersion(spec.table, 't'), isRealMember(spec.table, 't')),
  );
  const news = draft.stage(
    'news',
    'Take the rows that are in time as events',
    chain.end(unionAll(arrived, when(spec.leavingDeletes, left))),
  );
  if (spec.leavingDeletes)
    draft.bind(['departed'], 'Count the keys that have left', sql`SELECT count_if(__left) FROM ${news}`);
  extendVersions(draft, tracking, EVERYTHING, { rows: news, ranked });
}
