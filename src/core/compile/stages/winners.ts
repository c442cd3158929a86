import { findNamed } from '../../model';
import type { LoadSpec, Write } from '../../spec';
import { DELETED } from '../../spec';
import type { Field, Sql } from '../../sql';
import {
  anyOf,
  bracket,
  clause,
  comparable,
  comparables,
  descending,
  distinct,
  flowed,
  groupedBy,
  hanging,
  inline,
  join,
  lines,
  NOTHING,
  named,
  ref,
  refs,
  same,
  selectPacked,
  sql,
  when,
  where,
  windowSpec,
  without,
} from '../../sql';
import type { Chain } from '../chain';
import type { Condition, LoadDraft } from '../draft';
import { assert } from '../plan';
import { shownFields } from './source';

// Which of the rows of one key counts.

const WHOLE_KEY = sql`ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING`;

export type KeyedWrite = Extract<Write, { kind: 'keyed' }>;

/** Where nothing else orders two rows of a process, the one that has come further is the later. */
function progress({ milestones }: KeyedWrite): Sql[] {
  const reached = (milestones?.reached ?? []).map((field) => sql`${ref(field)} IS NOT NULL`);
  if (reached.length === 0) return [];
  const count = join(
    reached.map((each) => sql`CAST(${each} AS INT)`),
    '\n+ ',
  );
  return [sql`${count} DESC`, ...reached.toReversed().map((each) => sql`${each} DESC`)];
}

/** The row that counts sorts first: by its sequence, then a delete, then by its arrival. */
export function precedence({ order, deletes }: LoadSpec, write: KeyedWrite, marked = Boolean(deletes)): Sql[] {
  const [at, ...further] = order.sequence;
  // A row with no sequence value is a bad one, and no other can be said to replace it.
  const first = at && (write.keeps === 'latest' ? sql`${ref(at)} DESC NULLS FIRST` : ref(at));
  const sequence = first ? [first, ...descending(further), when(marked, sql`__deleted DESC`)] : [];
  const arrival = write.keeps === 'first' ? refs(order.arrival) : descending(order.arrival);
  return [...sequence, ...arrival, ...progress(write)].filter(({ text }) => text);
}

export interface Contest {
  readonly write: KeyedWrite;
  readonly rows: Sql;
  readonly key: readonly Field[];
  readonly fields: readonly Field[];
  /** What decides before the values do. */
  readonly tieBreakers?: readonly Sql[];
  /** A check has made sure that rows which the order cannot tell apart are alike. */
  readonly isSettled?: boolean;
  /** True in a run where no key has two rows. */
  readonly isUncontested?: Sql;
  /** Other columns of `rows` to pass on. */
  readonly carried?: readonly Field[];
  /** Further items of each ranked row, over the rows `s` of a contest with soft deletes. */
  readonly extra?: readonly Sql[];
}

/** Each row's `__rank` among its rivals. In a run that has none, the engine drops the window and does not sort. */
export function rankOver(window: Sql, isUncontested?: Sql): Sql {
  const rank = sql`row_number() OVER ${window}`;
  return sql`${isUncontested ? sql`if(${isUncontested}, 1, ${rank})` : rank} AS __rank`;
}

/** A key's deletes are ignored, but for the rows that they tie with. */
function withoutDeletes(chain: Chain, { rows, key }: Contest, { order }: LoadSpec): Sql {
  if (order.sequence.length === 0) return chain.add('upserts', sql`SELECT * FROM ${rows} WHERE NOT __deleted`);
  const voided = sql`SELECT *, max(__deleted) OVER ${windowSpec(comparables([...key, ...order.sequence]))} AS __void FROM ${rows}`;
  return chain.add('upserts', sql`SELECT * FROM ${bracket(voided)} AS marked WHERE NOT __void`);
}

/**
 * One row for each key, with `__deleted` if its last word is a delete. After a soft delete the row has the last values,
 * and `__valued` says whether there are any.
 */
export function winnersOf(chain: Chain, spec: LoadSpec, contest: Contest): Sql {
  const { write, key, fields, tieBreakers = [], carried = [] } = contest;
  const ignoresDeletes = spec.deletes && write.keeps !== 'latest';
  const rows = ignoresDeletes ? withoutDeletes(chain, contest, spec) : contest.rows;
  const stated = [
    ...precedence(spec, write),
    ...tieBreakers,
    ...(contest.isSettled ? [] : descending(without(fields, key))),
  ];
  const ranks = stated.length > 0 ? stated : comparables(key.slice(0, 1));
  const over = (order: readonly Sql[], frame?: Sql) => windowSpec(comparables(key), order, frame);
  const isSoft = write.softDeletes && spec.deletes;
  const lasting = write.milestones?.lasting ?? [];
  const isLasting = (field: Field) => findNamed(lasting, field.name) !== undefined;
  const value = (field: Field) =>
    isLasting(field) ? named(sql`first_value(${ref(field)}, TRUE) OVER all_rows`, field) : ref(field);
  const deleted = isSoft
    ? [sql`first_value(__deleted) OVER ${over(ranks)} AS __deleted`, sql`NOT __deleted AS __valued`]
    : [ref(DELETED)];
  const items =
    lasting.length > 0 || isSoft
      ? [...fields.map(value), ...refs(carried), ...(spec.deletes ? deleted : []), ...(contest.extra ?? [])]
      : [sql`*`];
  const ranked = lines(
    selectPacked([...items, rankOver(over(isSoft ? [sql`s.__deleted`, ...ranks] : ranks), contest.isUncontested)]),
    sql`FROM ${rows}${when(isSoft, sql` AS s`)}`,
    when(lasting.length > 0, sql`WINDOW all_rows AS ${over(ranks, WHOLE_KEY)}`),
  );
  return chain.add('ranked', ranked);
}

const UNORDERED =
  'These rows share a key and differ, and nothing says which is the later. Set sequence_by to a column that does.';
const TIED =
  'These rows share a key and a sequence value but differ, so the greatest was taken. Add a column to sequence_by that tells them apart.';

export const tieWarning = (query: Sql) =>
  assert('warning', 'Look for ties that only the values can decide', TIED, query);

/** The rows of `rows` that share their `group` with one that differs. */
export function differingRows(
  rows: Sql,
  group: readonly Field[],
  fields: readonly Field[],
  shown: readonly Field[],
): Sql {
  const values = distinct([...group, ...fields, ...shown]).map((field) => named(comparable(field), field));
  const [first = NOTHING, ...rest] = values;
  const different = hanging(NOTHING, flowed([sql`WITH different AS (SELECT DISTINCT ${first}`, ...rest], ', '));
  const counted = sql`SELECT *, count(*) OVER ${windowSpec(refs(group))} AS __rivals FROM different`;
  return lines(
    hanging(NOTHING, inline(different, sql`FROM ${rows})`)),
    selectPacked(refs(shown)),
    sql`FROM (${counted}) AS tied WHERE __rivals > 1`,
  );
}

/** Milestones add to each other, so rows are at odds only where both have a value. */
function conflictingRows(rows: Sql, key: readonly Field[], fields: readonly Field[], lasting: readonly Field[]): Sql {
  const others = comparables(without(fields, [...key, ...lasting]));
  const values = [...comparables(lasting), when(others.length > 0, sql`struct(${join(others)})`)].filter(
    ({ text }) => text,
  );
  const conflicts = anyOf(values.map((value) => sql`count(DISTINCT ${value}) > 1`));
  return lines(selectPacked(refs(key)), sql`FROM ${rows}`, groupedBy(refs(key)), clause(sql`HAVING`, conflicts));
}

function checkUnique(draft: LoadDraft, rows: Sql, key: readonly Field[], condition: Condition): void {
  const { mapping, copied } = draft.spec;
  const counted = sql`SELECT *, count(*) OVER ${windowSpec(comparables(key))} AS __rivals FROM ${rows}`;
  const query = lines(
    selectPacked(refs(distinct([...key, ...copied]))),
    sql`FROM ${bracket(counted)} AS counted WHERE __rivals > 1`,
  );
  const advice = mapping.totals
    ? 'Group by the primary key alone, or add the other grouping columns to it.'
    : 'Mend the source, or leave out deduplicate: false.';
  const message = `These rows share ${key.map(({ name }) => name).join(', ')}, which should identify one row. ${advice}`;
  draft.add(assert('fail', 'Check the grain', message, query), condition);
}

/** Stops on rows of one key that nothing orders, and warns where only their values could decide a tie. */
export function checkContest(
  draft: LoadDraft,
  { write, rows, key, fields }: Contest,
  repeats: string | undefined,
): void {
  const { spec, target } = draft;
  if (repeats === undefined) return;
  const condition = { when: [repeats] };
  if (write.unique) checkUnique(draft, rows, key, condition);
  if (write.unique || (without(fields, key).length === 0 && !spec.deletes)) return;
  const isSequenced = spec.order.sequence.length > 0;
  const ranks = precedence(spec, write);
  const placed = sql`SELECT *, rank() OVER ${windowSpec(comparables(key), ranks)} AS __place FROM ${rows}`;
  const isStored = key.every((field) => findNamed(spec.data, field.name));
  const conditions = [
    when(ranks.length > 0, sql`__place = 1`),
    when(spec.deletes && (isSequenced || write.keeps !== 'latest'), sql`NOT __deleted`),
    // Once a row is stored for good, what comes after it does not matter.
    when(
      write.keeps === 'first' && isStored,
      sql`NOT EXISTS ${bracket(inline(sql`SELECT 1 FROM ${target} AS t`, where(...same(key, 't', 'placed'))))}`,
    ),
  ];
  const leading = conditions.some(({ text }) => text)
    ? lines(sql`${ranks.length > 0 ? bracket(placed) : rows} AS placed`, where(...conditions))
    : rows;
  const values = [...fields, ...(spec.deletes ? [DELETED] : [])];
  const query = write.milestones
    ? conflictingRows(leading, key, values, write.milestones.lasting)
    : differingRows(leading, key, values, shownFields(spec));
  draft.add(
    isSequenced
      ? tieWarning(query)
      : assert('fail', 'Check that something orders the rows of each key', UNORDERED, query),
    condition,
  );
}

/** How the source's rows compete when only the latest of each key becomes an event. */
export const BY_LOAD_TIME: KeyedWrite = { kind: 'keyed', keeps: 'latest', unique: false, softDeletes: false };
