import { isOwn, ownFields } from '../../compile';
import type { LoadSpec, MappedField } from '../../spec';
import type { Sql } from '../../sql';
import { bracket, lines, soleReference, where } from '../../sql';

// What the main source's rows say by themselves, with no join and no later row to take the place of one.

/** Whether a row's own values decide if it counts, so that one which counted once always does. */
const countsForGood = (spec: LoadSpec) =>
  !spec.main?.latest && !spec.quarantine && spec.mapping.rowWise && isOwn(spec, { reads: spec.mapping.filterReads });

/** An expression could fail on a row that the load passes over, where a column cannot. */
export const canBeRead = (spec: LoadSpec, field: MappedField) =>
  isOwn(spec, field) &&
  !spec.mapping.volatile &&
  (countsForGood(spec) || field.reads.length === 0 || soleReference(field.value.text) !== undefined);

/** The fields, from at least every row that the table can ever have counted. */
export const sourceValues = (spec: LoadSpec, rows: Sql, fields: readonly MappedField[]) =>
  bracket(lines(ownFields(spec, rows, fields), where(...(countsForGood(spec) ? spec.mapping.filter : []))));
