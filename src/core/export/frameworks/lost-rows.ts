import type { Reading } from '../../compile';
import { Chain, fieldsOf, isOwn, sourceRows } from '../../compile';
import { findNamed } from '../../model';
import type { LoadSpec, MappedField, Tracking } from '../../spec';
import { endGap, instantAfter, isCurrentVersion, isRealMember } from '../../spec';
import type { Sql } from '../../sql';
import {
  bracket,
  comparables,
  constant,
  inline,
  lines,
  NOTHING,
  ref,
  scan,
  selectPacked,
  sql,
  valueType,
  where,
  windowSpec,
  without,
} from '../../sql';
import { canBeRead, sourceValues } from './source-values';
import { type Bound, below, pastBounds, type Stored, valueBounds } from './stored-bounds';

// Queries that return a row when a table that is about to be written holds what its source no longer gives.

/** Values of the stored rows that meet the condition. */
interface Held {
  readonly values: readonly Sql[];
  readonly condition?: Sql;
}

/** What the table holds, and the other rows lack. Their values are spelled alike, unless `given` says otherwise. */
function lacking({ table }: LoadSpec, stored: Stored, held: Held, rows: Sql, given = held.values): Sql {
  const { values, condition = NOTHING } = held;
  return lines(
    inline(selectPacked(values), sql`FROM ${stored.rows} AS stored`, where(isRealMember(table), condition)),
    inline(sql`EXCEPT ${selectPacked(given)}`, sql`FROM ${rows}`),
  );
}

/** Whether a row can give another value in a later run, as it does an age or a rank. */
function canMove({ value, reads }: MappedField): boolean {
  const { readsClock, windows } = scan(value.text);
  return reads.length > 0 && (readsClock || windows);
}

/** The parts of the key that a source row gives for good. */
const givenKey = (spec: LoadSpec) => without(spec.key, fieldsOf(spec, spec.key).filter(canMove));

/** The stored rows that a source row is known to have given. Where rows are carried, those of a key's first period. */
function observed({ write, key }: LoadSpec, stored: Stored): Stored {
  if (write.kind !== 'carried' || !findNamed(key, write.period.name)) return stored;
  const { period, moving } = write;
  const series = comparables(without(key, [period, ...moving.map(({ field }) => field)]));
  const place = sql`row_number() OVER ${windowSpec(series, [ref(period)])}`;
  const placed = sql`SELECT *, ${place} AS __place FROM ${stored.rows} AS stored`;
  return { ...stored, rows: bracket(sql`SELECT * FROM ${bracket(placed)} AS placed WHERE __place = 1`) };
}

/** To replace the table is right if the source is appended to, and would lose rows if each delivery replaces it. */
export function departedRows(spec: LoadSpec, inputs: Reading, stored: Stored): Sql[] {
  const { main, write, mapping, key, copied } = spec;
  if (main?.kind !== 'undeclared' || spec.isComplete || stored.isMerged) return [];
  const telling =
    write.kind === 'history' ? [...key, ...write.tracking.tracked] : key.length > 0 ? givenKey(spec) : copied;
  const own = telling.filter(({ name }) => {
    const field = findNamed(mapping.fields, name);
    return field && (mapping.isQuery || isOwn(spec, field));
  });
  const chain = new Chain();
  const values = own.length > 0 ? comparables(own) : [sql`1`];
  return [chain.end(lacking(spec, observed(spec, stored), { values }, sourceRows(chain, spec, inputs)))];
}

/** The instants of a history at which its source had a row: where versions start and end, or else the earliest. */
function eventsOf(spec: LoadSpec, at: MappedField, tracking: Tracking): { instants: Held[]; bounds: Bound[] } {
  const { table, lookups } = spec;
  const { from, to, firstValidFrom } = tracking;
  const [end, hasEnded] = [instantAfter(endGap(table), ref(to)), sql`NOT ${bracket(isCurrentVersion(table))}`];
  const ends = valueType(from.type) === valueType(to.type) ? [{ values: [end], condition: hasEnded }] : [];
  const earliest = (stored: Sql, passes: Bound['passes']): Bound => ({
    field: at,
    stored: sql`min(${stored})`,
    given: (value) => sql`min(${value})`,
    passes,
  });
  const isBackdated = firstValidFrom !== undefined;
  // A first version that is dated back shows only that a row came before its end.
  const endsFirst = (ended: Sql, first: Sql) => sql`${ended} <= ${first}`;
  const bounds = isBackdated ? ends.map(() => earliest(sql`CASE WHEN ${hasEnded} THEN ${end} END`, endsFirst)) : [];
  if (lookups.some(({ opensVersions }) => opensVersions))
    return { instants: [], bounds: isBackdated ? bounds : [earliest(ref(from), below)] };
  const condition = isBackdated ? sql`${ref(from)} <> ${constant(firstValidFrom, from.type)}` : NOTHING;
  return { instants: [{ values: [ref(from)], condition }, ...ends], bounds };
}

/** The source's own values that tell which row, or which key's rows, a stored row came from. */
function identityOf(spec: LoadSpec): MappedField[] {
  const { write, copied, lags } = spec;
  const isOfOneRow = (field: MappedField) => isOwn(spec, field) && !field.aggregates;
  if (write.kind !== 'keyless') return fieldsOf(spec, givenKey(spec)).filter(isOfOneRow);
  const computed = lags.map(({ column }) => column);
  return fieldsOf(spec, without(copied, computed)).filter((field) => isOfOneRow(field) && canBeRead(spec, field));
}

/** A source that is only appended to gives every row that it ever gave, whatever a filter or a later row says of it. */
export function purgedRows(spec: LoadSpec, inputs: Reading, stored: Stored): Sql[] {
  const { main, mapping, write, order } = spec;
  const hasOtherRows = mapping.isQuery || mapping.branches || mapping.supplements.length > 0 || spec.inferred;
  if (main?.kind !== 'changes' || spec.isComplete || spec.snapshot || hasOtherRows) return [];
  const identity = identityOf(spec);
  const passing = (bounds: readonly Bound[]) =>
    bounds.length > 0 ? [pastBounds(spec, identity, bounds, stored, inputs.main)] : [];
  // A merge may keep rows that are long purged, and only the whole key tells those from the ones that it overwrites.
  if (stored.isMerged) return identity.length === spec.key.length ? passing(valueBounds(spec)) : [];
  const key = comparables(identity);
  const given = (fields: readonly MappedField[]) => sql`${sourceValues(spec, inputs.main, fields, false)} AS given`;
  const [at] = order.sequence;
  const isDated = at && isOwn(spec, at) && !at.aggregates && mapping.rowWise && !mapping.volatile;
  const events = write.kind === 'history' && isDated ? eventsOf(spec, at, write.tracking) : undefined;
  const dated = [...identity, ...order.sequence.slice(0, 1)];
  return [
    ...(key.length > 0 ? [lacking(spec, observed(spec, stored), { values: key }, given(identity))] : []),
    ...(events?.instants ?? []).map(({ values, condition }) =>
      lacking(spec, stored, { values: [...key, ...values], condition }, given(dated), comparables(dated)),
    ),
    ...passing([...(events?.bounds ?? []), ...valueBounds(spec)]),
  ];
}
