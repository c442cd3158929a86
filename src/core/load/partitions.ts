import { findColumn, propertyList } from '../model/questions';
import type { Column } from '../model/types';
import { type Draft, refuseOption } from './draft';

/** The columns whose values `replace_where` and a periodic snapshot replace whole, as stated. */
export function statedPartitions(draft: Draft): Column[] {
  const names = draft.load.partition_by ?? propertyList(draft.table, 'partition_by');
  return names.flatMap((name) => {
    const column = findColumn(draft.table, name);
    if (column && draft.shape.data.includes(column)) return [column];
    refuseOption(draft, 'partition_by', `partition_by names ${name}, which is not a column that the source fills.`);
    return [];
  });
}

/** The partitions that the mode replaces, if it replaces any. */
export function replacedPartitions(draft: Draft): Column[] | undefined {
  if (draft.mode !== 'replace_where') return undefined;
  const columns = statedPartitions(draft);
  if (columns.length === 0 && !draft.load.partition_by?.length) {
    refuseOption(draft, 'mode', 'replace_where needs partition_by: the columns whose values a batch replaces whole.');
  }
  return columns;
}
