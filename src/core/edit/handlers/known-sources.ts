import { assumesSource, findRelation } from '../../load/source/tables';
import { findNamed, hasName, quoteName, sameName, snakeCase } from '../../model/names';
import { sourceOf } from '../../model/questions';
import type { Column, Table } from '../../model/types';
import type { Draft } from '../draft';

const HEADER_LENGTH = 20_000;

const sampleFiles = (draft: Draft, source: string) =>
  draft.paths().filter((path) => path.startsWith('samples/') && sameName(path.split('/')[1] ?? '', source));

function sampleNames(draft: Draft, path: string, name: string): boolean {
  // These need a reader that a command cannot wait for; keeping the old name is the side that loses nothing.
  if (/\.(xlsx|parquet)$/i.test(path)) return true;
  const words = (draft.text(path) ?? '').slice(0, HEADER_LENGTH).split(/[,;|:\t\r\n]/);
  return words.some((word) => snakeCase(word) === snakeCase(name));
}

/** Whether a declaration, a sample or another column's lineage shows that the table's sources have this column. */
export function sourceHas(draft: Draft, table: Table, name: string): boolean {
  if (table.columns.some(({ lineage }) => hasName(lineage?.silverColumns ?? [], name))) return true;
  const sources = [sourceOf(table) ?? table.name, ...(table.load.joins ?? []).map((join) => join.source)];
  return sources.some((source) => {
    const declared = findRelation({ model: draft.model, table }, source).columns ?? [];
    if (declared.length > 0) return findNamed(declared, name) !== undefined;
    return sampleFiles(draft, source).some((path) => sampleNames(draft, path, name));
  });
}

/** A table that reads the Silver table of its own name must name that table before its own name changes. */
export function keepAssumedSource(draft: Draft, table: Table): void {
  const isKnown = findNamed(draft.model.sources, table.name) || sampleFiles(draft, table.name).length > 0;
  if (assumesSource(table) && isKnown) draft.edit(table.file, (yaml) => yaml.set(['load', 'source'], table.name));
}

/** Whether the column copies the source column of its own name. */
export const copiesItsName = ({ lineage }: Column) =>
  !lineage || (lineage.silverColumns.length === 0 && !lineage.logic && lineage.transformation !== 'GENERATED');

/** The source expression that gives this column's value. */
export function sourceExpression(table: Table, column: Column): string {
  const [only, ...more] = column.lineage?.silverColumns ?? [];
  const name = only !== undefined && more.length === 0 && table.sourceSql === undefined ? only : column.name;
  return quoteName(name);
}
