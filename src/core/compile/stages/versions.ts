import type { Column } from '../../model';
import { findNamed } from '../../model';
import type { LoadSpec, Tracking } from '../../spec';
import {
  AT,
  DELETED,
  endBefore,
  endGap,
  endsInNull,
  instantAfter,
  isCurrentVersion,
  isNotInferred,
  openEnd,
} from '../../spec';
import type { Field, Sql } from '../../sql';
import {
  allOf,
  bracket,
  cast,
  comparables,
  constant,
  descending,
  either,
  flowed,
  hanging,
  inline,
  joinClause,
  lines,
  literal,
  NOTHING,
  named,
  not,
  on,
  ref,
  refs,
  same,
  selectPacked,
  sql,
  unionAll,
  when,
  where,
  windowSpec,
  without,
} from '../../sql';
import type { Chain } from '../chain';
import { durableKey, givesMinusOne } from './surrogate-keys';
import { rankOver } from './winners';

/** What is known of some keys' histories: each row says what a key became at `__at`. */
export interface Events {
  readonly rows: Sql;
  readonly fields: readonly Field[];
  /** Of the events of one key and instant, the one that counts sorts first. The values decide last. */
  readonly ranks: readonly Sql[];
  /** True in a run where no two events share a key and an instant. */
  readonly isUncontested?: Sql;
  /** Whether the rows have `__deleted`. */
  readonly deletes: boolean;
}

const FIRST: Field = { name: '__first' };

export const windowColumns = ({ history }: LoadSpec): Column[] =>
  Object.values(history).filter((column) => column !== undefined);

/** What a view of versions has besides the data. */
export const versionFields = (spec: LoadSpec): Field[] => [
  ...windowColumns(spec),
  ...(givesMinusOne(spec) ? [FIRST] : []),
];

const flagsDeletes = ({ history }: LoadSpec, events: Events) => events.deletes && history.deleted;

const opened = (index: number, part: string): Field => ({ name: `__${part}_${index + 1}` });

export function timeline({ key }: LoadSpec, { rows, fields, ranks, isUncontested }: Omit<Events, 'deletes'>): Sql {
  const order = [...ranks, ...descending(without(fields, key))];
  const slot = hanging(sql`PARTITION BY`, flowed(comparables([...key, AT]), ', '));
  const window = bracket(inline(slot, hanging(sql`ORDER BY`, flowed(order.length > 0 ? order : [ref(AT)], ', '))));
  return lines(sql`SELECT *, ${rankOver(window, isUncontested)}`, sql`FROM ${rows}`);
}

/** Marks each event that is the last of its version, or of its gap. */
function markEnds(spec: LoadSpec, events: Events, { tracked, opening }: Tracking<Field>, from: Sql): Sql {
  const state = sql`struct(${hanging(NOTHING, flowed(comparables(tracked), ', '))})`;
  const same = when(tracked.length > 0, inline(state, sql`<=> lead(${state}) OVER by_key`));
  const continues = events.deletes
    ? [sql`lead(__deleted) OVER by_key <=> __deleted`, when(same.text, either([sql`__deleted`, same]))]
    : [sql`lead(__at) OVER by_key IS NOT NULL`, same];
  return lines(
    selectPacked([
      sql`*`,
      sql`first_value(__at) OVER by_key AS __since`,
      sql`lead(__at) OVER by_key AS __until`,
      when(flagsDeletes(spec, events), sql`lead(__deleted) OVER by_key AS __then_deleted`),
      ...opening.flatMap((field, index) => [
        named(sql`first_value(${ref(field)}) OVER by_key`, opened(index, 'since')),
        named(sql`lead(${ref(field)}) OVER by_key`, opened(index, 'until')),
      ]),
      sql`${hanging(NOTHING, allOf(continues))} AS __continues`,
    ]),
    sql`FROM ${from}`,
  );
}

/** Each span starts where the one before it ends. */
function withStarts(
  spec: LoadSpec,
  events: Events,
  { overwritten, opening, firstValidFrom }: Tracking<Field>,
  from: Sql,
): Sql {
  const latestFirst = [when(events.deletes, sql`__deleted`), sql`__at DESC`];
  const value = (field: Field) => {
    const index = opening.indexOf(field);
    if (index >= 0) {
      const [since, until] = [ref(opened(index, 'since')), ref(opened(index, 'until'))];
      return sql`CASE WHEN lag(__until) OVER by_key IS NULL THEN ${since} ELSE lag(${until}) OVER by_key END`;
    }
    if (!overwritten.includes(field)) return ref(field);
    return sql`first_value(${ref(field)}) OVER ${windowSpec(comparables(spec.key), latestFirst)}`;
  };
  // Gaps never touch, so the first version is the first span, or the second when the first is a gap.
  const isFirst = events.deletes
    ? sql`row_number() OVER by_key = if(first_value(__deleted) OVER by_key, 2, 1)`
    : sql`row_number() OVER by_key = 1`;
  const passed = [
    sql`__until`,
    when(events.deletes, sql`__deleted`),
    when(flagsDeletes(spec, events), sql`__then_deleted`),
  ];
  const values =
    opening.length + overwritten.length > 0
      ? [...events.fields.map((field) => named(value(field), field)), ...passed]
      : [sql`*`];
  return lines(
    selectPacked([
      ...values,
      sql`coalesce(lag(__until) OVER by_key, __since) AS __from`,
      when(givesMinusOne(spec) || firstValidFrom !== undefined, named(isFirst, FIRST)),
    ]),
    sql`FROM ${from}`,
  );
}

/** Every version of the keys whose events these are: one opens when a tracked field changes, and a delete leaves a gap. */
export function versionsOf(chain: Chain, spec: LoadSpec, events: Events, tracking: Tracking<Field>): Sql {
  const byKey = sql`WINDOW by_key AS ${windowSpec(comparables(spec.key), [ref(AT)])}`;
  const ranked = chain.add('timeline', timeline(spec, events));
  const marked = chain.add('marked', markEnds(spec, events, tracking, sql`${ranked} WHERE __rank = 1 ${byKey}`));
  const spanned = chain.add('spans', withStarts(spec, events, tracking, sql`${marked} WHERE NOT __continues ${byKey}`));
  return versionsOfSpans(chain, spec, { ...events, rows: spanned }, tracking);
}

/** The same from rows that each hold from `__from` until `__until`, with `__first` on each key's first version. */
export function versionsOfSpans(
  chain: Chain,
  spec: LoadSpec,
  spans: Omit<Events, 'ranks'>,
  { from, to, firstValidFrom }: Tracking<Field>,
): Sql {
  const { table, key, history } = spec;
  const start =
    firstValidFrom === undefined
      ? sql`__from`
      : sql`if(__first, least(${constant(firstValidFrom, from.type)}, __from), __from)`;
  const end = endBefore(endGap(table), sql`__until`);
  const items = [
    ...refs(spans.fields),
    when(givesMinusOne(spec), ref(FIRST)),
    named(start, from),
    named(endsInNull(table, to) ? end : sql`coalesce(${end}, ${openEnd(table, to)})`, to),
    history.version
      ? named(
          cast(sql`row_number() OVER ${windowSpec(comparables(key), [sql`__from`])}`, history.version.type),
          history.version,
        )
      : NOTHING,
    history.durable ? named(durableKey(spec), history.durable) : NOTHING,
    history.current ? named(sql`__until IS NULL`, history.current) : NOTHING,
    history.deleted
      ? named(spans.deletes ? sql`coalesce(__then_deleted, FALSE)` : sql`FALSE`, history.deleted)
      : NOTHING,
  ];
  return chain.add(
    'versions',
    lines(
      selectPacked(items),
      inline(
        sql`FROM ${spans.rows}${when(history.durable, sql` AS s`)}`,
        where(when(spans.deletes, sql`NOT __deleted`)),
      ),
    ),
  );
}

/** The fields of an event that says only which key it is about. */
export const keyOnly = (fields: readonly Field[], key: readonly Field[], alias: string) =>
  fields.map((field) =>
    findNamed(key, field.name)
      ? ref(field, alias)
      : named(field.type ? constant(null, field.type) : literal(null), field),
  );

/** The events that would have made the stored versions: one at each start, and a delete where no version follows. */
export function versionEvents(spec: LoadSpec, { from, to }: Tracking, stored: Sql, fields: readonly Field[]): Sql {
  const { table, key } = spec;
  const end = instantAfter(endGap(table), ref(to, 'v'));
  // A version that was stored before ends were inclusive ends at the start of the next.
  const follows = endGap(table)
    ? [sql`${ref(from, 'n')} > ${ref(from, 'v')}`, sql`${ref(from, 'n')} <= ${end}`]
    : [sql`${ref(from, 'n')} = ${end}`];
  const event = (at: Sql, deleted: boolean) =>
    lines(
      selectPacked([...refs(fields, 'v'), named(at, AT), named(literal(deleted), DELETED)]),
      sql`FROM ${stored} AS v`,
    );
  return unionAll(
    lines(event(ref(from, 'v'), false), where(isNotInferred(spec, 'v'))),
    lines(
      event(end, true),
      joinClause(sql`LEFT ANTI JOIN ${stored} AS n`, on(...same(key, 'v', 'n'), ...follows)),
      where(sql`${ref(to, 'v')} IS NOT NULL`, not(isCurrentVersion(table, 'v'))),
    ),
  );
}
