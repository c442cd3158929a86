import { fold, listed } from '../../../model';
import type { Tracking } from '../../../spec';
import { DELETED, endBefore, endGap, isCurrentVersion, isRealMember } from '../../../spec';
import type { Field, Sql } from '../../../sql';
import {
  allOf,
  bracket,
  comparables,
  either,
  groupedBy,
  hanging,
  join,
  joinClause,
  lines,
  NOTHING,
  named,
  on,
  packed,
  ref,
  refs,
  same,
  select,
  sql,
  when,
  windowSpec,
  without,
  withQueries,
} from '../../../sql';
import type { LoadDraft } from '../../draft';
import { assert, run } from '../../plan';
import { fieldsOf, mappedRows } from '../../stages/mapping';
import { unpinned } from '../../stages/reading';
import { discardEvents } from '../../stages/remembered-events';
import { datesJoins } from '../../stages/snapshot-joins';
import { orderFields } from '../../stages/source';
import { EVERYTHING, rowsInScope } from '../../stages/touched';
import { versionEvents } from '../../stages/versions';

/** A table that has rows and no events was loaded by other means, and its versions become its first events. */
export function adopt(
  draft: LoadDraft,
  tracking: Tracking,
  memory: Sql,
  seeds: (events: Sql) => Sql,
  columns: readonly Field[],
): void {
  const { spec } = draft;
  const stored = rowsInScope(
    EVERYTHING,
    draft.target,
    [sql`*`],
    isRealMember(spec.table),
    sql`NOT EXISTS (SELECT 1 FROM ${memory})`,
  );
  if (spec.hidden.length > 0) {
    const lacking = listed(spec.hidden.map(({ expression }) => expression));
    const message = `${spec.table.name} has rows but no events, and cannot make them without ${lacking}. Keep that on the table, or empty it.`;
    draft.adoption.push(assert('fail', 'Check that the stored rows have their events', message, stored));
    const lapsed = `${spec.table.name} was loaded for a time without its events, and cannot make them again without ${lacking}. Keep that on the table, or empty it.`;
    const rows = rowsInScope(EVERYTHING, draft.target, refs(spec.key), isRealMember(spec.table));
    draft.resumption.push(
      assert('fail', 'Check that no stored row lacks its events', lapsed, rows),
      discardEvents(memory),
    );
    return;
  }
  const query = withQueries(
    { stored, seeds: versionEvents(spec, tracking, sql`stored`, spec.fields) },
    seeds(sql`seeds`),
  );
  const statement = lines(sql`INSERT INTO ${memory} (${hanging(NOTHING, packed(refs(columns)))})`, query);
  draft.adoption.push(
    run('If the table was loaded before it had events, make them from its versions', statement, memory),
  );
  draft.resumption.push(discardEvents(memory));
}

/** Gives a new attribute, in what is stored of each version, the value that the source has for that version. */
export function addBackfills(draft: LoadDraft, { from, to }: Tracking, memory?: Sql): void {
  const { spec, target } = draft;
  const { key, table } = spec;
  for (const column of without(spec.copied, key)) {
    const fields = spec.mapping.groups
      ? spec.mapping.fields
      : fieldsOf(spec, [...key, column, ...orderFields(spec), DELETED]);
    const holds = (at: Sql, alias: string) => [
      sql`${at} >= ${ref(from, alias)}`,
      sql`(${ref(to, alias)} IS NULL OR ${endBefore(endGap(table), at)} < ${ref(to, alias)})`,
    ];
    const window = memory ? holds(sql`s.__at`, 'v') : [isCurrentVersion(table, 'v')];
    const order =
      orderFields(spec).length > 0
        ? sql`max_by(${ref(column, 's')}, struct(${join(refs(orderFields(spec), 's'))}))`
        : sql`any_value(${ref(column, 's')})`;
    const values = lines(
      select([...refs([...key, from, to], 'v'), named(order, column)]),
      sql`FROM ${bracket(mappedRows(spec, unpinned(spec), { fields, lenient: true }))} AS s`,
      joinClause(sql`JOIN ${target} AS v`, on(...same(key, 's', 'v'), ...window)),
      when(spec.deletes, sql`WHERE NOT s.__deleted`),
      groupedBy(refs([...key, from, to], 'v')),
    );
    // A joined event has no source row of its own, and takes the value of the last version before it that has one.
    const next = sql`lead(${ref(from)}) OVER ${windowSpec(comparables(key), [ref(from)])} AS __next`;
    const isRepeated = sql`t.__operation = 'joined' AND t.__at >= ${ref(from, 's')} AND coalesce(t.__at < s.__next, TRUE)`;
    const inWindow = holds(sql`t.__at`, 's');
    const [filled, ofEvent] = datesJoins(spec)
      ? [sql`SELECT *, ${next} FROM ${bracket(values)} AS filled`, [either([allOf(inWindow), isRepeated])]]
      : [values, inWindow];
    const matched = memory ? ofEvent : same([from], 't', 's');
    const statement = lines(
      sql`MERGE INTO ${memory ?? target} AS t USING ${bracket(filled)} AS s`,
      on(...same(key, 't', 's'), ...matched),
      sql`WHEN MATCHED AND ${ref(column, 't')} IS NULL THEN UPDATE SET ${ref(column)} = ${ref(column, 's')}`,
    );
    draft.backfills[fold(column.name)] = run(
      `Fill in ${column.name} as far as the source allows`,
      statement,
      memory ?? target,
    );
  }
}
