import { isOwn, ownFields } from '../../compile';
import type { LoadSpec, MappedField } from '../../spec';
import type { Sql } from '../../sql';
import { bracket, lines, soleReference, where } from '../../sql';

// What the main source's rows say by themselves, with no join and no later row to take the place of one.

/** Whether a row's own values decide if it counts, so that one which counted once always does. */
const countsForGood = (spec: LoadSpec) =>
  !spec.main?.latest && !spec.quarantine && spec.mapping.rowWise && isOwn(spec, { reads: spec.mapping.filterReads });

/** An expression could fail on a row that the load passes over, where a column cannot. */
const cannotFail = ({ reads, value }: MappedField) => reads.length === 0 || soleReference(value.text) !== undefined;

export const canBeRead = (spec: LoadSpec, field: MappedField) =>
  isOwn(spec, field) && !spec.mapping.volatile && (countsForGood(spec) || cannotFail(field));

/** Whether the filter may be what keeps a field from failing, and says of a row what it always has. */
function guards(spec: LoadSpec, fields: readonly MappedField[]): boolean {
  const { filterReads, rowWise, volatile } = spec.mapping;
  return rowWise && !volatile && isOwn(spec, { reads: filterReads }) && !fields.every(cannotFail);
}

/** The fields, from at least every row that the table can ever have counted. */
export function sourceValues(
  spec: LoadSpec,
  rows: Sql,
  fields: readonly MappedField[],
  filters = countsForGood(spec),
): Sql {
  const filter = filters || guards(spec, fields) ? spec.mapping.filter : [];
  return bracket(lines(ownFields(spec, rows, fields), where(...filter)));
}
