/** What differs between the scripts for two engines. Every method takes Spark SQL with a plan's placeholders. */
export interface Dialect {
  readonly folder: string;
  /** Opens the first script. */
  readonly prepare: readonly string[];
  /** Opens every script. */
  readonly settings: readonly string[];
  /** What makes one load all or nothing, where the engine can. */
  readonly transaction?: readonly [begin: string, commit: string];
  readonly declaresKeys: boolean;
  statements(sql: string): string[];
  /** Gives the placeholder `${name}` the first value of the query, as text. */
  bind(name: string, query: string): string[];
  bindLoadTime(): string[];
}

/** A plain script cannot do this. The message finishes the sentence "It is left out: ...". */
export class Inexpressible extends Error {}

/** The prefix keeps a variable from being taken for a column. */
export const variableName = (placeholder: string) => `starsmith_${placeholder}`;

export const firstValue = (query: string) =>
  `SELECT CAST(value AS STRING) FROM (\n${query}\n) AS bound (value) LIMIT 1`;
