// The package ships this build but does not export it. Only a blocking build can call our own functions.
import * as duckdb from '../../../node_modules/@duckdb/duckdb-wasm/dist/duckdb-browser-blocking';
import { openSession, type SparkSession } from '../../core/emulator';
import { openEngine } from '../duckdb/engine';
import { duckDbModule } from './duckdb-module';

export const openBrowserEngine = async () => openEngine(duckdb, await duckDbModule());

/** DuckDB runs in the calling thread, so call this in a worker, and end the worker to stop a query. */
export const openBrowserSession = async (): Promise<SparkSession> => openSession(await openBrowserEngine());
