/** What differs between the scripts for two engines. Every method takes Spark SQL with a plan's placeholders. */
export interface Dialect {
  readonly folder: string;
  /** Opens the first script. */
  readonly prepare: readonly string[];
  /** Opens every script. */
  readonly settings: readonly string[];
  /** What makes one load all or nothing, where the engine can. */
  readonly transaction?: readonly [begin: string, commit: string];
  /** Sets `${load_time}`, in a script that uses it. */
  readonly loadTime: readonly string[];
  readonly declaresKeys: boolean;
  /** Whether a load is followed by OPTIMIZE. */
  readonly maintains: boolean;
  statements(sql: string): string[];
  /** Gives the placeholder `${name}` the first value of the query, as text. */
  bind(name: string, query: string): string[];
}

/** A plain script cannot do this. The message says why, as a clause. */
export class Inexpressible extends Error {}

export function attempt<T>(say: () => T): T | Inexpressible {
  try {
    return say();
  } catch (error) {
    if (error instanceof Inexpressible) return error;
    throw error;
  }
}

export const readsHistory = (query: string) => /^DESCRIBE HISTORY /i.test(query);

export const firstValue = (query: string) =>
  `SELECT CAST(value AS STRING) FROM (\n${query}\n) AS bound (value) LIMIT 1`;
