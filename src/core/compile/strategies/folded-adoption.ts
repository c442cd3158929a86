import { isTemporal } from '../../model';
import { AT, DELETED, isRealMember } from '../../spec';
import type { Field, Sql } from '../../sql';
import {
  bracket,
  comparables,
  constant,
  either,
  existsIn,
  hanging,
  joinClause,
  lines,
  NOTHING,
  on,
  packed,
  ref,
  refs,
  same,
  selectPacked,
  sql,
  unionAll,
  when,
  where,
  windowSpec,
} from '../../sql';
import type { LoadDraft } from '../draft';
import { run } from '../plan';
import type { Places } from '../stages/forgotten';
import { orderMemory } from '../stages/forgotten';
import { fieldsOf, mappedRows } from '../stages/mapping';
import { unpinned } from '../stages/reading';
import type { EventLog } from '../stages/remembered-events';
import { discardEvents } from '../stages/remembered-events';
import { orderFields } from '../stages/source';
import { keyOnly } from '../stages/versions';
import type { KeyedWrite } from '../stages/winners';
import { precedence } from '../stages/winners';

// An SCD1 can start and stop keeping events. Its events and its places in the order are then made from each other.

const isEmpty = (memory: Sql) => sql`NOT EXISTS (SELECT 1 FROM ${memory})`;

const insertion = (memory: Sql, columns: readonly Field[], query: Sql) =>
  lines(sql`INSERT INTO ${memory} (${hanging(NOTHING, packed(refs(columns)))})`, query);

function placesFromEvents(draft: LoadDraft, write: KeyedWrite, log: EventLog, places: Places): void {
  const { spec } = draft;
  const memory = orderMemory(draft, spec.key);
  const columns = [...spec.key, ...orderFields(spec), DELETED];
  const slot = comparables([...spec.key, ...(write.softDeletes ? [DELETED] : [])]);
  const rank = sql`row_number() OVER ${windowSpec(slot, [...precedence(spec, write, true), sql`__copies DESC`])}`;
  const ranked = lines(
    sql`SELECT *, ${rank} AS __rank`,
    sql`FROM ${log.table}`,
    where(isEmpty(memory), when(log.hasOwnInstants, sql`__origin IS NULL`)),
  );
  const query = lines(
    selectPacked(refs(columns)),
    sql`FROM ${bracket(ranked)} AS ranked`,
    where(sql`__rank = 1`, when(places === 'purged', sql`__copies = 0`)),
  );
  const title = 'If the table kept events before it kept places, make those from them';
  draft.adoption.push(run(title, insertion(memory, columns, query), memory));
}

/**
 * A row that was loaded without events, and that Silver cannot give again, becomes an event: at its place in the order
 * if that is remembered, and else as its key's first. A remembered delete becomes one too.
 */
export function adoptRows(draft: LoadDraft, write: KeyedWrite, log: EventLog, places?: Places): void {
  const { spec, target } = draft;
  const { key, copied, history, inferred } = spec;
  const memory = places && orderMemory(draft, key);
  const { type = 'TIMESTAMP' } = log.sequence;
  const dawn = constant(isTemporal(type) ? '1900-01-01' : 0, type);
  const instants = log.hasOwnInstants ? [AT, log.sequence] : [AT];
  const further = memory ? orderFields(spec).slice(1) : [];
  const event = (values: readonly Sql[], at: Sql, deleted: Sql) =>
    selectPacked([...values, ...instants.map(() => at), ...refs(further, 'm'), deleted, sql`0, 0`]);
  const fields = spec.mapping.groups ? undefined : fieldsOf(spec, [...key, AT, DELETED]);
  const given = bracket(mappedRows(spec, unpinned(spec), { fields, lenient: true }));
  // A soft delete shows the last values, and does not give them.
  const hasValues = when(write.softDeletes && spec.deletes, sql`NOT s.__deleted <=> TRUE`);
  const isGiven = on(...same(key, 't', 's'), hasValues, when(memory, sql`coalesce(s.__at >= m.__at, TRUE)`));
  const deletedIn = (rows: Sql) => existsIn(sql`${rows} AS d`, ...same(key, 'd', 't'), sql`d.__deleted`);
  const isDeleted = memory ? [deletedIn(memory), when(hasValues.text && places === 'purged', deletedIn(given))] : [];
  const stored = lines(
    event(refs(copied, 't'), memory ? sql`coalesce(m.__at, ${dawn})` : dawn, sql`FALSE`),
    sql`FROM ${target} AS t`,
    memory ? joinClause(sql`LEFT JOIN ${memory} AS m`, on(...same(key, 't', 'm'), sql`NOT m.__deleted`)) : NOTHING,
    when(spec.main?.kind === 'changes', joinClause(sql`LEFT ANTI JOIN ${given} AS s`, isGiven)),
    where(
      isRealMember(spec.table, 't'),
      history.deleted ? either([sql`NOT ${ref(history.deleted, 't')} <=> TRUE`, ...isDeleted]) : NOTHING,
      inferred ? sql`NOT ${ref(inferred.flag, 't')} <=> TRUE` : NOTHING,
      isEmpty(log.table),
    ),
  );
  const deletes = memory
    ? lines(
        event(keyOnly(copied, key, 'm'), sql`m.__at`, sql`TRUE`),
        sql`FROM ${memory} AS m`,
        where(sql`m.__deleted`, isEmpty(log.table)),
      )
    : NOTHING;
  const columns = [...copied, ...instants, ...further, DELETED, ...log.state.slice(-2)];
  const statement = insertion(log.table, columns, unionAll(stored, deletes));
  if (places) placesFromEvents(draft, write, log, places);
  draft.adoption.push(run('If the table was loaded without events, make them from its rows', statement, log.table));
  draft.resumption.push(discardEvents(log.table));
}
