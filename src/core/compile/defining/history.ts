import type { LoadSpec, Tracking } from '../../spec';
import { AT, DELETED, isCurrentVersion, isRealMember } from '../../spec';
import type { Sql } from '../../sql';
import {
  gold,
  inline,
  joinClause,
  lines,
  loadTime,
  named,
  on,
  ref,
  refs,
  same,
  selectPacked,
  sql,
  unionAll,
  when,
  where,
} from '../../sql';
import type { Chain } from '../chain';
import type { LoadDraft } from '../draft';
import { historyOf } from '../stages/parent-versions';
import { eventRanks } from '../stages/remembered-events';
import { snapshotEvents, snapshotLog } from '../stages/snapshots';
import type { Events } from '../stages/versions';
import { versionsOf } from '../stages/versions';
import { BY_LOAD_TIME } from '../stages/winners';
import { versionsWithNews } from '../strategies/history/from-versions';
import type { HistoryWrite } from '../strategies/history/stored';
import { rememberedEvents } from './events';
import { definedLatest } from './latest';
import type { DefinedInputs } from './source';
import { addSource, sourceTable } from './source';

/** With no sequence, the table's own versions are its history, and the source's latest rows hold from now on. */
function versionsByLoadTime(
  chain: Chain,
  spec: LoadSpec,
  tracking: Tracking,
  rows: DefinedInputs,
  remembered: boolean,
): Sql {
  const { table, data, key } = spec;
  const write = { ...BY_LOAD_TIME, unique: spec.mapping.groups };
  const latest = sourceTable(chain, definedLatest(chain, spec, write, rows, remembered));
  const now = named(loadTime(tracking.from.type), AT);
  const arrived = lines(
    selectPacked([...refs(data), now, spec.deletes ? ref(DELETED) : sql`FALSE AS __deleted`]),
    sql`FROM ${latest}`,
  );
  if (!remembered)
    return versionsOf(
      chain,
      spec,
      { rows: chain.add('events', arrived), fields: data, ranks: [], deletes: true },
      tracking,
    );
  chain.add('stored', inline(sql`SELECT * FROM ${gold(table.name)}`, where(isRealMember(table))));
  const left = lines(
    selectPacked([...refs(data, 't'), now, sql`TRUE`]),
    joinClause(sql`FROM stored AS t LEFT ANTI JOIN ${latest} AS s`, on(...same(key, 't', 's'))),
    where(isCurrentVersion(table, 't')),
  );
  return versionsWithNews(chain, spec, tracking, {
    rows: chain.add('news', unionAll(arrived, when(spec.leavingDeletes, left))),
  });
}

export function historyRows(
  chain: Chain,
  draft: LoadDraft,
  { tracking, memory }: HistoryWrite,
  rows: DefinedInputs,
  remembered: boolean,
): Sql {
  const { spec } = draft;
  if (spec.order.sequence.length === 0) return versionsByLoadTime(chain, spec, tracking, rows, remembered);
  const deletes = spec.deletes !== undefined;
  const eventsOf = (): Events => {
    if (remembered && memory === 'snapshots') return snapshotEvents(chain, spec, snapshotLog(draft, tracking).table);
    const source = addSource(chain, spec, rows, { lenient: rows.isChecked && memory === 'remembered' });
    if (remembered && memory === 'remembered') return rememberedEvents(chain, draft, source);
    return { rows: source, fields: spec.fields, ranks: eventRanks(spec, deletes, false), deletes };
  };
  return historyOf(chain, spec, eventsOf(), tracking, rows);
}
