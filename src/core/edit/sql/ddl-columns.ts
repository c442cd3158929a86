import type { Column, Table } from '../../model';
import { findNamed, hasName, isNumeric, isTemporal, isText, normalType, parseType, sameName } from '../../model';
import { typeSql } from '../../sql';
import type { ColumnPatch, Command } from '../commands';
import type { DdlColumn } from './written-table';

/** One edit, and the few words that tell the user of it. */
export interface DescribedEdit {
  readonly says: string;
  readonly command: Command;
}

export const hasType = (column: Column, { type }: DdlColumn) =>
  normalType(type) === normalType(typeSql(column.type).text);

const hasComment = (column: Column, { comment = '' }: DdlColumn) =>
  comment.trim() === (column.description?.trim() ?? '');

/** A new name where a column went. A text cannot say whether it is a rename. */
export interface Guess {
  readonly from: string;
  readonly to: string;
  readonly isRename: boolean;
}

const isSameFamily = (a: string, b: string) =>
  [isText, isNumeric, isTemporal].some((is) => is(a) && is(b)) || parseType(a)?.kind === parseType(b)?.kind;

/** Values of another kind are another column's, and so are those of a source column that has the new name. */
function looksRenamed(was: Column, now: DdlColumn, inSource: readonly string[]): boolean {
  if (!isSameFamily(was.type, now.type)) return false;
  if (hasName(inSource, now.name)) return hasName(was.lineage?.silverColumns ?? [], now.name);
  return hasType(was, now) || hasComment(was, now);
}

/**
 * The column that each written one was before. A new name may be a rename when it keeps the comment of a column that is
 * gone, or stands in that column's place. `inSource` has the names that the table's source declares, and `rulings` the
 * guesses that the user has corrected.
 */
export function matchColumns(
  table: Table,
  written: readonly DdlColumn[],
  inSource: readonly string[],
  rulings: readonly Guess[],
) {
  const before = new Map<DdlColumn, Column>();
  const isFree = (column: Column) => ![...before.values()].includes(column);
  const match = (find: (now: DdlColumn, index: number) => Column | undefined) => {
    for (const [index, now] of written.entries()) {
      const was = before.has(now) ? undefined : find(now, index);
      if (was && isFree(was)) before.set(now, was);
    }
  };
  match(({ name }) => findNamed(table.columns, name));
  match((now) => table.columns.find((was) => now.comment && hasComment(was, now) && isFree(was)));
  match((_, index) => {
    const above = written.slice(0, index).findLast((each) => before.has(each));
    return table.columns[table.columns.findIndex((each) => above && each === before.get(above)) + 1];
  });
  const guesses: Guess[] = [];
  for (const [now, was] of [...before].filter(([now, was]) => !sameName(now.name, was.name))) {
    const isRename =
      rulings.findLast(({ from, to }) => from === was.name && to === now.name)?.isRename ??
      looksRenamed(was, now, inSource);
    guesses.push({ from: was.name, to: now.name, isRename });
    if (!isRename) before.delete(now);
  }
  return { before, guesses };
}

function patchOf(was: Column, now: DdlColumn, isKey: boolean): ColumnPatch {
  return {
    ...(!hasType(was, now) && { type: normalType(now.type) }),
    ...(!isKey && was.nullable === now.notNull && { nullable: !now.notNull }),
    ...(!hasComment(was, now) && { description: now.comment?.trim() || null }),
  };
}

export function columnChanges(
  table: Table,
  written: readonly DdlColumn[],
  before: Map<DdlColumn, Column>,
  primaryKey: readonly string[],
): DescribedEdit[] {
  const { file } = table;
  const kept = new Set(before.values());
  const changes = table.columns
    .filter((column) => !kept.has(column))
    .map(
      ({ name }): DescribedEdit => ({ says: `dropped ${name}`, command: { type: 'deleteColumn', file, column: name } }),
    );
  const waiting = table.columns.filter((column) => kept.has(column));
  for (const [index, now] of written.entries()) {
    const [{ name }, was] = [now, before.get(now)];
    if (!was) {
      const columns = [{ name, type: normalType(now.type), nullable: !now.notNull, description: now.comment }];
      changes.push({ says: `added ${name}`, command: { type: 'addColumns', file, columns, index } });
      continue;
    }
    if (was.name !== name) {
      const command = { type: 'renameColumn', file, column: was.name, name } as const;
      changes.push({ says: `renamed ${was.name} to ${name}`, command });
    }
    if (waiting[0] !== was)
      changes.push({ says: 'reordered the columns', command: { type: 'moveColumn', file, column: name, index } });
    waiting.splice(waiting.indexOf(was), 1);
    const patch = patchOf(was, now, hasName(primaryKey, name));
    if (Object.keys(patch).length > 0)
      changes.push({ says: `changed ${name}`, command: { type: 'updateColumn', file, column: name, patch } });
  }
  return changes;
}
