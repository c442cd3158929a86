import { patternOf } from '../../model/questions';
import { isTemporal } from '../../model/spark-type';
import type { Column } from '../../model/types';
import type { LoadPattern } from '../context';
import { type Draft, draftLoad } from '../draft';
import { writeBatch } from '../keyed';
import { statedPartitions } from '../partitions';
import { isSummary } from '../read/extras';
import { writeAggregate } from './aggregated';
import { carryForward } from './carry-forward';

/** The column that says which period a row describes: a time or a date key, preferably one that is named so. */
function periodAmong({ shape }: Draft, columns: readonly Column[]): Column | undefined {
  const isDateKey = (column: Column) =>
    shape.lookups.some((lookup) => lookup.column === column && patternOf(lookup.dimension) === 'date');
  const isNamedSo = ({ name }: Column) => /(^|_)(date|day|week|month|quarter|year|period)(_|$)/i.test(name);
  const times = columns.filter((column) => isTemporal(column.type) || isDateKey(column));
  const candidates = times.length > 0 ? times : columns.filter(isNamedSo);
  // A year and a month, as two columns, name one period between them; partition_by must say so.
  if (times.length === 0 && candidates.length > 1) return undefined;
  return candidates.find(({ name }) => /snapshot|period|as_of/i.test(name)) ?? candidates[0];
}

export const loadPeriodic: LoadPattern = (context) =>
  draftLoad(context, (draft) => {
    const { shape, table, mode } = draft;
    const stated = statedPartitions(draft);
    const period = periodAmong(draft, stated.length > 0 ? stated : shape.key.length > 0 ? shape.key : shape.data);
    const replace = stated.length > 0 ? stated : period ? [period] : [];
    const carries = table.properties.gap_handling === 'carry_forward';
    if (replace.length === 0 || (carries && !period)) {
      const message =
        'A periodic snapshot needs a date in its key, or partition_by, to say which period a row describes.';
      draft.report('error', 'snapshot-period', message, ['load', 'partition_by']);
    } else if (carries && period) carryForward(draft, period, replace);
    else if (isSummary(draft)) writeAggregate(draft, mode === 'append' ? undefined : replace);
    else writeBatch(draft, { replace: mode === 'append' ? undefined : replace });
  });
