import type { Locator } from '@playwright/test';
import { overlapping } from '../src/core/layout/geometry';
import { findTable } from '../src/core/model/questions';
import { readProject } from '../src/core/project/read-project';

/** A table of downloaded files, with its columns and keys as short lines. */
export function tableIn(files: Record<string, string>, name: string) {
  const table = findTable(readProject(new Map(Object.entries(files))).model, name);
  if (!table) throw new Error(`The project has no table ${name}.`);
  return {
    ...table,
    columns: table.columns.map((column) => `${column.name} ${column.type}${column.nullable ? '' : ' NOT NULL'}`),
    foreignKeys: table.foreignKeys.map((key) => `${key.columns} > ${key.table}(${key.references})`),
  };
}

/** The names of the cards that cover another. */
export async function overlapsAmong(cards: Locator) {
  const boxes = await cards.evaluateAll((all) =>
    all.map((card) => ({ ...card.getBoundingClientRect().toJSON(), name: card.ariaLabel })),
  );
  return [...overlapping(boxes)].map(({ name }) => name);
}
