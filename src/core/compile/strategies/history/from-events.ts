import type { Tracking } from '../../../spec';
import { AT, DELETED } from '../../../spec';
import type { Sql } from '../../../sql';
import { bracket, inline, refs, selectPacked, sql, unionAll, when, without } from '../../../sql';
import { Chain } from '../../chain';
import type { LoadDraft } from '../../draft';
import { bound } from '../../placeholders';
import { historyOf } from '../../stages/parent-versions';
import { ARRIVAL, EventLog, eventRanks } from '../../stages/remembered-events';
import { datesJoins, forgettingJoins, overtakenKeys, withJoinedNews } from '../../stages/snapshot-joins';
import {
  checkResentSnapshot,
  OPERATION_KIND,
  snapshotEvents,
  snapshotLog,
  snapshotNews,
  snapshotSeeds,
} from '../../stages/snapshots';
import type { MappedSource } from '../../stages/source';
import { readSource } from '../../stages/source';
import { EVERYTHING } from '../../stages/touched';
import { publishVersions } from '../../stages/version-changes';
import type { Events } from '../../stages/versions';
import { storedRows } from '../keyed';
import { checkForgotten, keysToRebuild, rememberEvents } from './remembering';
import { addBackfills, adopt } from './seeding';
import type { HistoryWrite } from './stored';
import { addStored, checkSource, ofKeys, slotOf } from './stored';

/** Versions from events that have no looked-up keys yet. */
function publishFromEvents(
  draft: LoadDraft,
  chain: Chain,
  source: MappedSource,
  events: Events,
  tracking: Tracking,
  left?: Sql,
): void {
  const versions = historyOf(chain, draft.spec, events, tracking, source.rows);
  publishVersions(draft, { chain, versions, tracking, operands: true, left });
}

/** All of history is in the source, so each run derives it afresh. */
export function fromSource(draft: LoadDraft, { tracking }: HistoryWrite): void {
  const { spec } = draft;
  const source = readSource(draft, EVERYTHING, { contest: slotOf(spec), byArrival: true });
  checkSource(draft, source);
  const chain = new Chain();
  chain.add('stored', storedRows(draft, EVERYTHING));
  const deletes = spec.deletes !== undefined;
  const events = { rows: source.view, fields: spec.fields, ranks: eventRanks(spec, deletes, false), deletes };
  // A version that merely moves has not left the table.
  const left = sql`greatest(0, count_if(__change = 'delete') - count_if(__change = 'insert'))`;
  publishFromEvents(draft, chain, source, events, tracking, left);
}

/** Remembers every event, so that a late one can take its place, and rebuilds the keys whose events have changed. */
export function fromRemembered(draft: LoadDraft, { tracking }: HistoryWrite): void {
  const { spec } = draft;
  const log = new EventLog(draft);
  const known = [...spec.fields, AT, DELETED];
  const seeded = [...known, ...(log.hasOwnInstants ? [log.sequence] : []), ...log.state.slice(-2)];
  adopt(
    draft,
    tracking,
    log.table,
    (seeds) =>
      inline(selectPacked([...refs(known), when(log.hasOwnInstants, sql`__at`), sql`0, 0`]), sql`FROM ${seeds}`),
    seeded,
  );
  addBackfills(draft, tracking, log.table);
  const { chain, source, events, left } = rememberEvents(draft, log);
  publishFromEvents(draft, chain, source, events, tracking, left);
}

/** Remembers what each snapshot changed, and when each was taken. */
export function fromSnapshots(draft: LoadDraft, { tracking }: HistoryWrite): void {
  const { spec } = draft;
  const log = snapshotLog(draft, tracking);
  const seeded = [...spec.fields, AT, OPERATION_KIND, ARRIVAL];
  adopt(draft, tracking, log.table, (seeds) => snapshotSeeds(spec, seeds), seeded);
  addBackfills(draft, tracking, log.table);
  const source = readSource(draft, EVERYTHING, { contest: slotOf(spec), flagged: forgettingJoins(spec) });
  checkSource(draft, source);
  const older = sql`SELECT DISTINCT __at FROM ${log.table} WHERE __at < (SELECT min(__at) FROM ${source.view})${when(datesJoins(spec), sql` OR __operation = 'joined'`)}`;
  checkForgotten(draft, older);
  checkResentSnapshot(draft, log, source);
  const own = draft.stage('news', 'Find the keys whose state the snapshot changes', snapshotNews(draft, log, source));
  const news = datesJoins(spec) ? withJoinedNews(draft, log.table, log.columns, source, own) : own;
  const isLatest = sql`__at >= coalesce((SELECT max(__at) FROM ${log.table}), __at)`;
  draft.bind(
    ['departed'],
    'Count the keys that it leaves out',
    sql`SELECT count(*) FROM ${news} WHERE __operation = 'missing' AND ${isLatest}`,
  );
  draft.upsert('Remember the events', log.table, news, without(log.columns, [ARRIVAL]), [ARRIVAL]);
  const chain = new Chain();
  const keyed = (rows: Sql) => sql`(SELECT * FROM ${rows} WHERE __operation <> 'snapshot') AS keyed`;
  const changed = keysToRebuild(draft, EVERYTHING, keyed(news), keyed(log.table), sql`FALSE`);
  const keys = chain.add('rebuilt', unionAll(changed, when(datesJoins(spec), overtakenKeys(draft, log.table, news))));
  const all = unionAll(ofKeys(draft, log.table, keys), sql`SELECT * FROM ${news}`);
  addStored(draft, chain, EVERYTHING, keys);
  const instants = bracket(
    unionAll(...[log.table, news].map((rows) => sql`SELECT __at, __operation, __arrival FROM ${rows}`)),
  );
  const events = snapshotEvents(chain, spec, bracket(all), instants);
  publishFromEvents(draft, chain, source, events, tracking, bound('departed'));
}
