import { readFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { type Engine, openSession, type SparkSession } from '../../core/emulator';
import { wasmFile } from './wasm-file';

export async function openNodeEngine(): Promise<Engine> {
  // Node 20 optimises so much of DuckDB, so early, that it costs more than it saves.
  setFlagsFromString('--wasm-tiering-budget=100000000');
  const [module, { openEngine }, duckdb] = await Promise.all([
    WebAssembly.compile(readFileSync(wasmFile('@duckdb/duckdb-wasm/dist/duckdb-eh.wasm'))),
    import('../duckdb/engine'),
    import('@duckdb/duckdb-wasm/blocking'),
  ]);
  return openEngine(duckdb, module);
}

/** Each session has a DuckDB of its own. */
export const openNodeSession = async (): Promise<SparkSession> => openSession(await openNodeEngine());
