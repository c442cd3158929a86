import { openSession } from '../../core/sql/open-session';
import type { SparkSession } from '../../core/sql/session';
import { wasmFile } from './wasm-file';

/** Each session has a DuckDB of its own. */
export async function openNodeSession(): Promise<SparkSession> {
  const [{ openEngine }, duckdb] = await Promise.all([
    import('../duckdb/engine'),
    import('@duckdb/duckdb-wasm/blocking'),
  ]);
  return openSession(await openEngine(duckdb, wasmFile('@duckdb/duckdb-wasm/dist/duckdb-eh.wasm')));
}
