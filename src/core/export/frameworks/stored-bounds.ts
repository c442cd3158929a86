import { fieldsOf } from '../../compile';
import { type Column, isNumeric, parseType, shownColumn } from '../../model';
import type { LoadSpec, MappedField } from '../../spec';
import { isRealMember } from '../../spec';
import type { Sql } from '../../sql';
import {
  anyOf,
  bracket,
  comparable,
  groupedBy,
  isComparable,
  joinClause,
  lines,
  literal,
  NOTHING,
  named,
  on,
  parseExpression,
  ref,
  same,
  select,
  sql,
  when,
  where,
  without,
} from '../../sql';
import { canBeRead, sourceValues } from './source-values';

/** While the source keeps its rows, a summary of a key's stored rows cannot pass one of its source rows. */
export interface Bound {
  /** What each source row gives. */
  readonly field: MappedField;
  readonly stored: Sql;
  readonly given: (value: Sql) => Sql;
  /** Holds between the two once rows are gone. */
  readonly passes: (stored: Sql, given: Sql) => Sql;
}

/** Sums of floating-point numbers differ a little from run to run. */
const LEEWAY = sql`1.000001`;

export const below: Bound['passes'] = (stored, given) => sql`${stored} < ${given}`;
const above: Bound['passes'] = (stored, given) => sql`${stored} > ${given}`;

const isAmongValues = (field: MappedField): Bound => ({
  field,
  stored: sql`collect_set(${ref(field)})`,
  given: (value) => sql`collect_set(${value})`,
  passes: (stored, given) => sql`size(array_except(${stored}, ${given})) > 0`,
});

/** A total can have too many rows to collect their values. */
const isInRange = (field: MappedField): Bound[] => [
  { field, stored: sql`min(${ref(field)})`, given: (value) => sql`min(${value})`, passes: below },
  { field, stored: sql`max(${ref(field)})`, given: (value) => sql`max(${value})`, passes: above },
];

/** No choice among the rows adds up to more than the positive ones do, or to less than the negative ones. */
function isAmongSums(field: MappedField): Bound[] {
  const type = parseType(field.type ?? '');
  const rounding = type?.kind === 'DECIMAL' ? sql` - 0.5 * power(10, -${literal(type.scale)})` : NOTHING;
  return [NOTHING, sql`-`].map((sign) => ({
    field: { ...field, type: 'DOUBLE' },
    stored: sql`nullif(sum(greatest(${sign}CAST(${ref(field)} AS DOUBLE)${rounding}, 0)), 0)`,
    given: (value) => sql`sum(greatest(${sign}${value}, 0)) * ${LEEWAY}`,
    passes: above,
  }));
}

function boundsOfTotal(total: MappedField): Bound[] {
  const [, name = '', isDistinct, operand = ''] = /^(\w+)\s*\(\s*(distinct\b)?(.*)\)$/is.exec(total.value.text) ?? [];
  const text = operand.trim() === '*' ? '1' : operand.trim();
  // Of `sum(a) / sum(b)`, what lies between the outer brackets is no expression.
  if (!parseExpression(text).tree) return [];
  const field: MappedField = { ...total, value: { text }, cast: 'checked', aggregates: false };
  const aggregate = name.toLowerCase();
  if (aggregate === 'min' || aggregate === 'max') return isInRange(field);
  if (!isNumeric(total.type ?? '')) return [];
  if (aggregate === 'sum') return isAmongSums(field);
  if (aggregate !== 'count') return [];
  return [
    {
      field: { ...field, type: undefined },
      stored: sql`nullif(${isDistinct ? sql`max` : sql`sum`}(${ref(total)}), 0)`,
      given: (value) => sql`count(${when(isDistinct, sql`DISTINCT `)}${value})`,
      passes: above,
    },
  ];
}

/** The stored values that an earlier row of a key can have given. */
function earlierValues(spec: LoadSpec): MappedField[] {
  const { write, folding, copied, key, table } = spec;
  const keyed = write.kind === 'keyed' ? write : undefined;
  const mayAllBe = folding?.isPartial || (keyed && keyed.keeps !== 'latest');
  const isEarlier = (column: Column) =>
    mayAllBe || folding?.first.includes(column) || keyed?.milestones?.columns.includes(column);
  const columns = without(copied, key).filter((column) => isEarlier(column) && !shownColumn(table, column));
  return fieldsOf(spec, columns).filter(({ aggregates }) => !aggregates);
}

/** What the table's totals, milestones and first values say of its source. */
export function valueBounds(spec: LoadSpec): Bound[] {
  const { write, mapping, copied, lags } = spec;
  // Versions and carried periods repeat a total, and a join that finds several rows counts one several times.
  const countsOnce =
    (write.kind === 'keyed' || write.kind === 'keyless') && mapping.joins.every(({ single }) => single);
  const totals = fieldsOf(spec, countsOnce ? copied : []).filter(({ aggregates }) => aggregates);
  const computed = lags.map(({ column }) => column.name);
  return [...totals.flatMap(boundsOfTotal), ...earlierValues(spec).map(isAmongValues)].filter(
    ({ field }) => canBeRead(spec, field) && isComparable(field) && !computed.includes(field.name),
  );
}

/** The table that a run is about to write. A merge leaves the keys alone that the source no longer has. */
export interface Stored {
  readonly rows: Sql;
  readonly isMerged?: boolean;
}

/** The keys whose stored rows pass a bound. With no key, the table counts as one. */
export function pastBounds(
  spec: LoadSpec,
  key: readonly MappedField[],
  bounds: readonly Bound[],
  { rows, isMerged }: Stored,
  source: Sql,
): Sql {
  const numbered = bounds.map((bound, at) => ({ ...bound, name: `__bound_${at + 1}` }));
  const parts = key.map((field) => comparable(field));
  const summary = (values: readonly Sql[], ...from: Sql[]) =>
    bracket(
      lines(select([...key.map((field) => named(comparable(field), field)), ...values]), ...from, groupedBy(parts)),
    );
  const stored = summary(
    numbered.map((bound) => named(bound.stored, bound)),
    sql`FROM ${rows} AS stored`,
    where(isRealMember(spec.table)),
  );
  const fields = numbered.map(({ field, name }) => ({ ...field, name }));
  const given = summary(
    numbered.map((bound) => named(bound.given(ref(bound)), bound)),
    sql`FROM ${sourceValues(spec, source, [...key, ...fields])} AS given`,
  );
  const matches = same(
    key.map(({ name }) => ({ name })),
    't',
    's',
  );
  const passed = numbered.map((bound) => {
    const [ours, theirs] = [ref(bound, 't'), ref(bound, 's')];
    return sql`coalesce(${bound.passes(ours, theirs)}, ${ours} IS NOT NULL)`;
  });
  return lines(
    sql`SELECT 1`,
    sql`FROM ${stored} AS t`,
    key.length > 0
      ? joinClause(sql`${isMerged ? sql`INNER` : sql`LEFT`} JOIN ${given} AS s`, on(...matches))
      : sql`CROSS JOIN ${given} AS s`,
    where(anyOf(passed)),
  );
}
