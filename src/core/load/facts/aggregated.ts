import { findNamed } from '../../model/names';
import type { Column } from '../../model/types';
import { type Draft, ignoreOption, refuseOption } from '../draft';
import { checkAmbiguity, countMisses, joinsBeforeGrouping, lookUpKeys } from '../lookups/join';
import { canChange, noteWholeRead, staleScope } from '../lookups/stale';
import { replacedPartitions } from '../partitions';
import { hiddenExtras, isSummary } from '../read/extras';
import { readIncrement, readWhole } from '../read/incremental';
import { startsAfresh } from '../read/source';
import { touchedBy, ungrouped, within } from '../read/touched';
import { keepsItsRows, rewritesItsRows } from '../read/whole-source';
import { canMove } from '../shape';
import { aggregates } from '../source/recipe';
import { sourceQuery } from '../source/source-query';
import { mainRelation } from '../source/tables';
import { sourceKind } from '../source-kind';
import { checkGrain, checkRequired } from '../write/checks';
import { mergeKeyless } from '../write/keyless';
import { mergeRows } from '../write/merge';
import type { Removal, Scope } from '../write/removal';

/** As stated, else what the lineage groups by. */
function grainOf(draft: Draft): readonly Column[] {
  const { shape, table } = draft;
  if (shape.key.length > 0 || table.sourceSql !== undefined) return shape.key;
  return shape.data.filter((column) => !aggregates(table, column));
}

/** Keys are looked up before grouping: an event's time picks its version, and all misses form one group. */
function groupAfterLookups(draft: Draft) {
  const { data, lookups } = draft.shape;
  if (lookups.length > 0) {
    const { query, fields } = ungrouped(draft);
    const view = draft.view('ungrouped', 'Read what the lookups need, row by row', query);
    countMisses(draft, { view, fields, deletes: false });
  }
  const query = sourceQuery(draft, { columns: [...data], lookups: (input) => joinsBeforeGrouping(lookups, input) });
  return draft.view('source', 'Aggregate the source to the grain', query);
}

/** A source query does its own grouping, so its keys can only be looked up afterwards. */
function lookUpAfterQuery(draft: Draft) {
  const { copied, fields } = draft.shape;
  const query = sourceQuery(draft, { columns: [...copied], extras: hiddenExtras(draft), read: readWhole(draft) });
  const source = { view: draft.view('source', 'Run the source query', query), fields, order: [], deletes: false };
  countMisses(draft, source);
  return lookUpKeys(draft, source).view;
}

function touchedGroups(draft: Draft, columns: readonly Column[]): Scope | undefined {
  const moving = draft.shape.lookups.find(canMove);
  if (startsAfresh(draft) || draft.load.snapshot)
    ignoreOption(draft, 'incremental', 'every run replaces the whole table');
  else if (moving) noteWholeRead(draft, `a change to ${moving.dimension.name} can move old rows to another group`);
  else if (draft.table.sourceSql !== undefined)
    noteWholeRead(draft, 'only the whole source query can say which groups changed');
  else if (draft.load.joins?.length)
    noteWholeRead(draft, 'a row of a joined source can move old rows to another group');
  else if (columns.length === 0) noteWholeRead(draft, 'every row belongs to the one group');
  else {
    const increment = readIncrement(draft, { overlap: true });
    return increment && touchedBy(draft, increment, columns);
  }
  return undefined;
}

function checkOptions(draft: Draft): void {
  if (draft.load.delete_when)
    refuseOption(draft, 'delete_when', 'An aggregate has no row to delete. Filter the source with where.');
  ignoreOption(draft, 'sequence_by', 'an aggregate is recomputed from all its rows');
  const source = mainRelation(draft);
  const isReplaced = source?.layer === 'silver' && sourceKind(draft.model, source.name) === 'state';
  if (isSummary(draft) && isReplaced && !startsAfresh(draft) && !draft.load.snapshot) {
    const message =
      'Each batch replaces the source, so a group is recomputed from its latest batch alone. Declare the source as kind: changes if batches add to it.';
    // A kind that nobody stated follows from the source's other readers, and so may come as a surprise.
    const isStated = findNamed(draft.model.sources, source.name)?.kind !== undefined;
    draft.report(isStated ? 'info' : 'warning', 'aggregate-of-state', message, ['load']);
  }
}

/** Recomputes each touched group from all its rows. With `period`, a period is replaced whole. */
export function writeAggregate(draft: Draft, period?: readonly Column[]): void {
  const { shape, load, table, mode } = draft;
  checkOptions(draft);
  const key = grainOf(draft);
  const replace = period ?? replacedPartitions(draft);
  const touched = touchedGroups(draft, replace ?? key);
  checkAmbiguity(draft);
  const groups = table.sourceSql === undefined ? groupAfterLookups(draft) : lookUpAfterQuery(draft);
  const view = touched ? draft.view('rows', 'Keep the touched groups', within(groups, touched)) : groups;
  checkRequired(draft, { view, fields: shape.data, deletes: false });

  const identifying = shape.lookups.filter((lookup) => key.includes(lookup.column) && canChange(lookup));
  const stale = keepsItsRows(draft) ? identifying : identifying.filter(canMove);
  let removal: Removal | undefined = touched;
  if (startsAfresh(draft) || load.snapshot || (!touched && load.incremental === 'change_feed')) removal = 'all';
  else if (replace) removal ??= { columns: replace, view };
  else if (rewritesItsRows(draft)) removal ??= 'all';
  else if (stale.length > 0) removal ??= staleScope(draft, view, key, stale);
  if (key.length === 0) {
    mergeKeyless(draft, view, mode === 'append' ? undefined : (removal ?? 'all'));
    return;
  }
  checkGrain(draft, view, key, 'Group by the primary key alone, or add the other grouping columns to it.');
  mergeRows(draft, { view, key, deletes: false, insertOnly: mode === 'append', removal });
}
