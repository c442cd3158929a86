import { sameName } from './names';
import { findTable } from './questions';
import type { Model, Table } from './types';

export interface BusMatrix {
  /** Facts and bridges, by domain. */
  readonly facts: readonly Table[];
  /** By domain, in an order that adding or removing a key does not change. */
  readonly dimensions: readonly Table[];
}

const byDomainAndName = (a: Table, b: Table) => (`${a.domain} ${a.name}` < `${b.domain} ${b.name}` ? -1 : 1);

/** The matrix of some of the model's tables, with the dimensions that their facts borrow from the rest. */
export function busMatrix(model: Model, tables = model.tables): BusMatrix {
  const facts = tables.filter(({ kind }) => kind === 'fact' || kind === 'bridge');
  const used = facts.flatMap((fact) => fact.foreignKeys.flatMap((key) => findTable(model, key.table) ?? []));
  const dimensions = [...new Set([...tables, ...used])].filter(({ kind }) => kind === 'dimension');
  return { facts: facts.sort(byDomainAndName), dimensions: dimensions.sort(byDomainAndName) };
}

/** One for each role that the dimension plays. */
export const keysBetween = (fact: Table, dimension: Table) =>
  fact.foreignKeys.filter((key) => sameName(key.table, dimension.name));
