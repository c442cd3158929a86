import { entityName, hasName, sameName, sameNames } from '../../model/names';
import {
  findColumn,
  findTable,
  historyColumns,
  naturalKey,
  patternOf,
  roleOf,
  surrogateKey,
} from '../../model/questions';
import { isNumeric } from '../../model/spark-type';
import type { Additivity, Column, ForeignKey, Model, Table } from '../../model/types';

export const AGGREGATIONS = ['SUM', 'AVG', 'MIN', 'MAX', 'COUNT'] as const;
export type Aggregation = (typeof AGGREGATIONS)[number];

export interface PivotMeasure {
  readonly fact: string;
  /** Undefined counts the fact's rows. */
  readonly column?: string;
  readonly aggregation: Aggregation;
}

export interface PivotAttribute {
  /** A dimension, or the fact itself. */
  readonly table: string;
  readonly column: string;
  /** Tells apart the keys of a fact that point at one dimension. */
  readonly role?: string;
}

/** A key that gives each fact row at most one row of its dimension. */
export interface StarLink {
  readonly key: ForeignKey;
  readonly dimension: Table;
  readonly role: string;
  /** The key is a business key of an SCD2 dimension, so only the current version may be joined. */
  readonly currentOnly: boolean;
}

export function starLinks(model: Model, fact: Table): StarLink[] {
  return fact.foreignKeys.flatMap((key) => {
    const dimension = findTable(model, key.table);
    if (!dimension || dimension === fact || key.columns.length !== key.references.length) return [];
    const exist = (table: Table, names: readonly string[]) => names.every((name) => findColumn(table, name));
    if (key.columns.length === 0 || !exist(fact, key.columns) || !exist(dimension, key.references)) return [];
    const byEntity = sameNames(key.references, naturalKey(dimension));
    const byRow =
      dimension.primaryKey.length > 0 && dimension.primaryKey.every((name) => hasName(key.references, name));
    if (!byEntity && !byRow) return [];
    const role = key.role ?? key.columns.join('_').replace(/_(key|id|sk)$/i, '');
    return [{ key, dimension, role, currentOnly: byEntity && historyColumns(dimension).to !== undefined }];
  });
}

const NEVER_ADDS_UP = /(\b|_)(avg|mean|median)(\s*\(|$)|distinct(\s|\(|$)/i;

/** Unless the design says otherwise, an average or a distinct count never adds up, and a snapshot holds levels. */
export function additivityOf(fact: Table, { additivity, aggregation, lineage }: Column): Additivity {
  if (additivity) return additivity;
  if ([aggregation, lineage?.transformation, lineage?.logic].some((text) => NEVER_ADDS_UP.test(text ?? '')))
    return 'non_additive';
  return patternOf(fact) === 'periodic_snapshot' ? 'semi_additive' : 'additive';
}

export function measuresOf(fact: Table): PivotMeasure[] {
  const columns = fact.columns.filter((column) => roleOf(fact, column) === 'measure' && isNumeric(column.type));
  const measures = columns.map((column): PivotMeasure => {
    // A stored count is summed.
    const stated = AGGREGATIONS.find((each) => each !== 'COUNT' && each === column.aggregation);
    const aggregation = stated ?? (additivityOf(fact, column) === 'non_additive' ? 'AVG' : 'SUM');
    return { fact: fact.name, column: column.name, aggregation };
  });
  return [...measures, { fact: fact.name, aggregation: 'COUNT' }];
}

/** What a fact can be grouped by: its own descriptive columns, and those of each dimension in each role. */
export function attributesOf(model: Model, fact: Table): PivotAttribute[] {
  const links = starLinks(model, fact);
  const describing = (table: Table) =>
    table.columns.filter(
      (column) =>
        ['attribute', 'key'].includes(roleOf(table, column)) &&
        column !== surrogateKey(table) &&
        !column.type.includes('<'),
    );
  return [
    ...links.flatMap(({ dimension, role }) => {
      const several = links.filter((other) => other.dimension === dimension).length > 1;
      return describing(dimension).map(({ name }) => ({
        table: dimension.name,
        column: name,
        ...(several && { role }),
      }));
    }),
    ...describing(fact).map(({ name }) => ({ table: fact.name, column: name })),
  ];
}

export const attributeGroup = ({ table, role }: PivotAttribute) => role ?? entityName(table);

export const sameAttribute = (a: PivotAttribute, b: PivotAttribute) =>
  sameName(a.table, b.table) && sameName(a.column, b.column) && a.role === b.role;

export const sameMeasure = (a: PivotMeasure, b: PivotMeasure) => a.fact === b.fact && a.column === b.column;
