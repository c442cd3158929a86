import { createRequire } from 'node:module';
import { openSession } from '../../core/sql/open-session';
import type { SparkSession } from '../../core/sql/session';

/** Each session has a DuckDB of its own. */
export async function openNodeSession(): Promise<SparkSession> {
  const require = createRequire(import.meta.url);
  const { openEngine } = await import('../duckdb/engine');
  return openSession(
    await openEngine(
      require('@duckdb/duckdb-wasm/blocking'),
      require.resolve('@duckdb/duckdb-wasm/dist/duckdb-eh.wasm'),
    ),
  );
}
