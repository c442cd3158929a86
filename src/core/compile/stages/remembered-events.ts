import { isTemporal } from '../../model';
import type { Input, LoadSpec, MappedJoin } from '../../spec';
import { AT, DELETED, windowOf } from '../../spec';
import type { Field, Sql } from '../../sql';
import {
  comparables,
  descending,
  differs,
  distinct,
  joinClause,
  lines,
  named,
  on,
  refs,
  same,
  scan,
  selectPacked,
  sql,
  when,
  windowSpec,
  without,
} from '../../sql';
import type { Chain } from '../chain';
import type { LoadDraft } from '../draft';
import { run } from '../plan';
import { withLeadMapping } from './branches';
import { fieldsOf, foundFlag, isOwn, mappedRows } from './mapping';
import { mappedInputs, unpinned } from './reading';
import { orderFields } from './source';
import { timeline } from './versions';

// The table of events holds each distinct source row that a dimension has seen, with the number of copies that the
// source has of it now. So to compare the two tells what has arrived and what has left, with no help from Silver.

export const COPIES: Field = { name: '__copies', type: 'BIGINT' };
export const ARRIVAL: Field = { name: '__arrival', type: 'BIGINT' };
/** The source's own instant, where `__at` can be the load time. */
export const SEQUENCE = { name: '__sequence' };
/** Why `__at` is the load time: a `joined` value changed, or the row `left` or `returned`. */
export const ORIGIN: Field = { name: '__origin', type: 'STRING' };

/** Whether a change to what the join finds is news of today, and not a correction of the past. */
export const drifts = ({ hasHistory, input, ranking }: MappedJoin) =>
  !hasHistory && (input.kind !== 'changes' || input.latest !== undefined || ranking !== undefined);

const hasHistory = ({ relation }: Input) => windowOf(relation) !== undefined;

/** The inputs of a source query whose changes are news of today. One that maps a single row at a time has none. */
export const driftingInputs = (spec: LoadSpec): Input[] =>
  spec.mapping.branches
    ? withLeadMapping(spec)
        .mapping.joins.filter(drifts)
        .map(({ input }) => input)
    : spec.mapping.isQuery && (!spec.mapping.rowWise || mappedInputs(spec).length > 0)
      ? [...(spec.main ? [spec.main] : []), ...mappedInputs(spec)].filter(
          (input) => input.kind !== 'changes' && !hasHistory(input),
        )
      : [];

/** Whether the same source row can give another event later. */
export const isDerived = ({ mapping }: LoadSpec) =>
  mapping.isQuery || mapping.joins.length > 0 || mapping.volatile || !mapping.rowWise || mapping.groups;

/** Whether a source row can give other values while it stays as it is. */
export const canDrift = (spec: LoadSpec) => spec.mapping.joins.some(drifts) || driftingInputs(spec).length > 0;

/** Whether some events happen at the load time. */
const hasOwnInstants = (spec: LoadSpec, type: string) => spec.leavingDeletes || (isTemporal(type) && canDrift(spec));

export const flaggedJoins = ({ mapping }: LoadSpec) => mapping.joins.filter(({ found }) => found && !mapping.groups);

/** The layout of a table's events. */
export class EventLog {
  readonly table: Sql;
  /** What the source gives of an event, but for its instant. */
  readonly values: readonly Field[];
  readonly hasOwnInstants: boolean;
  /** What tells one remembered event from another. */
  readonly identity: readonly Field[];
  readonly state: readonly Field[];
  /** The source's own instant. */
  readonly sequence: Field;

  constructor(draft: LoadDraft) {
    const { spec } = draft;
    const at = { ...AT, type: spec.history.from?.type ?? spec.order.sequence[0]?.type ?? 'TIMESTAMP' };
    this.hasOwnInstants = hasOwnInstants(spec, at.type);
    this.sequence = this.hasOwnInstants ? { ...at, ...SEQUENCE } : at;
    this.values = [...spec.fields, ...flaggedJoins(spec).map(foundFlag), ...orderFields(spec).slice(1), DELETED];
    this.identity = distinct([...this.values, this.sequence, at]);
    this.state = [...(this.hasOwnInstants ? [ORIGIN] : []), COPIES, ARRIVAL];
    const untyped = () => mappedRows(spec, unpinned(spec), { fields: orderFields(spec) });
    this.table = draft.remember(
      'events',
      'Create the table of events, which lets late rows take their place',
      this.columns,
      untyped,
    );
  }

  get columns(): Field[] {
    return [...this.identity, ...this.state];
  }
}

export const discardEvents = (log: Sql) =>
  run('Discard the events, which lack what was loaded while none were kept', sql`DELETE FROM ${log}`, log);

/** Of the events of one key and instant: by the further sequence values, then a delete, then the later arrival. */
export const eventRanks = ({ order }: LoadSpec, deletes: boolean, arrival = true): Sql[] =>
  [
    ...descending(order.sequence.slice(1)),
    when(deletes, sql`__deleted DESC`),
    ...descending(order.arrival),
    when(arrival, sql`__arrival DESC`),
  ].filter(({ text }) => text);

/** The events, each with the latest arrival of its source row, less the changed joined values of rows that lost a tie. */
function withoutLosers(chain: Chain, spec: LoadSpec, log: EventLog, events: Sql): Sql {
  const { fields, key, mapping } = spec;
  const own = fieldsOf(spec, without(fields, key)).filter(
    (field) => isOwn(spec, field) && !scan(field.value.text).readsClock,
  );
  if (!mapping.joins.some(drifts) || mapping.groups || own.length === 0) return events;
  const placing = [...orderFields(spec).slice(1), DELETED, log.sequence];
  const arrival = sql`max(e.__arrival) OVER ${windowSpec(comparables([...key, ...own, ...placing]))}`;
  const dated = chain.add(
    'dated',
    lines(
      selectPacked([...refs([...fields, ...placing, AT, ORIGIN]), named(arrival, ARRIVAL)]),
      sql`FROM ${events} AS e`,
    ),
  );
  const rows = sql`${dated} WHERE __origin IS NULL`;
  const ranked = chain.add('originals', timeline(spec, { rows, fields, ranks: eventRanks(spec, true) }));
  const lost = [
    sql`d.__origin = 'joined'`,
    sql`w.__rank = 1`,
    sql`w.__sequence = d.__sequence`,
    differs(own, 'w', 'd'),
  ];
  return chain.add(
    'winning',
    lines(
      sql`SELECT d.* FROM ${dated} AS d`,
      joinClause(sql`LEFT ANTI JOIN ${ranked} AS w`, on(...same(key, 'w', 'd'), ...lost)),
    ),
  );
}

/** The events that count. A joined value that was noticed late gives way to a source row that had it sooner. */
export function standingEvents(chain: Chain, spec: LoadSpec, log: EventLog, all: Sql): Sql {
  if (!log.hasOwnInstants) return all;
  const events = withoutLosers(chain, spec, log, all);
  const isLater = sql`(e.__sequence > d.__sequence OR e.__sequence = d.__sequence AND e.__arrival > d.__arrival)`;
  const overtaken = [
    ...same(spec.key, 'e', 'd'),
    sql`d.__origin = 'joined'`,
    sql`e.__origin IS NULL`,
    sql`e.__sequence <= d.__at`,
    isLater,
  ];
  return chain.add(
    'standing',
    lines(sql`SELECT d.* FROM ${events} AS d`, joinClause(sql`LEFT ANTI JOIN ${events} AS e`, on(...overtaken))),
  );
}
