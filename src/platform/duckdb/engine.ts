import type * as DuckDb from '@duckdb/duckdb-wasm/blocking';
import { tableFromIPC, Utf8 } from 'apache-arrow';
import { callHost, type Engine, HOST } from '../../core/emulator';
import { fromArrow, toArrow } from './arrow-text';
import { textFunction } from './scalar-function';
import { reserve, startFrom } from './wasm-module';

/** What the blocking builds for Node and for the browser share. */
interface Build extends Pick<typeof DuckDb, 'VoidLogger' | 'DEFAULT_RUNTIME'> {
  createDuckDB(...args: Parameters<typeof DuckDb.createDuckDB>): Promise<DuckDb.DuckDBBindings>;
}

/** DuckDB searches all its options for one that has not been set, and asks for these many times in each statement. */
const RESTATED_DEFAULTS = [
  "debug_verify_vector = 'none'",
  'old_implicit_casting = false',
  'late_materialization_max_rows = 50',
  'preserve_insertion_order = true',
  'preserve_identifier_case = true',
  'integer_division = false',
  "default_collation = ''",
];

const SETTINGS = [
  ...RESTATED_DEFAULTS,
  'autoinstall_known_extensions = false',
  'autoload_known_extensions = false',
  "temp_directory = ''",
  'enable_external_access = false',
  'lock_configuration = true',
];

/** WebAssembly never gives memory back, so rows go in a part at a time. */
const STAGED_AT_ONCE = 32_768;

/** About what a load needs for each cell of its source. */
const BYTES_A_CELL = 100;

/** An error that comes after the first rows is wrapped in JSON and in another message. */
function fetched(bindings: DuckDb.DuckDBBindings, connection: number): Uint8Array | null {
  try {
    return bindings.fetchQueryResults(connection);
  } catch (error) {
    if (!(error instanceof Error && error.message.startsWith('{'))) throw error;
    throw new Error(JSON.parse(error.message).exception_message.replace(/^.*\nError: /, ''));
  }
}

/** The result as Arrow messages. The library's `query` would first build all of it, twice, in DuckDB's memory. */
function streamed(bindings: DuckDb.DuckDBBindings, connection: number, sql: string): Uint8Array[] {
  const messages: Uint8Array[] = [];
  let message = bindings.startPendingQuery(connection, sql, true);
  while (!message) message = bindings.pollPendingQuery(connection);
  for (; message?.length !== 0; message = fetched(bindings, connection)) if (message) messages.push(message);
  return messages;
}

/** Starts DuckDB in this thread. Its runtime has no files at all, so nothing that it runs can reach one. */
export async function openEngine(duckdb: Build, module: WebAssembly.Module): Promise<Engine> {
  const runtime = { ...duckdb.DEFAULT_RUNTIME, callScalarUDF: textFunction(callHost) };
  const bundle = { mainModule: '', mainWorker: '' };
  const database = await duckdb.createDuckDB({ mvp: bundle, eh: bundle }, new duckdb.VoidLogger(), runtime);
  startFrom(database, module, runtime);
  await database.instantiate(() => {});
  database.open({});
  const connection = database.connect();
  connection.createScalarFunction(HOST, new Utf8(), () => null);
  for (const setting of SETTINGS) connection.query(`SET ${setting}`);
  return {
    query: (sql) => connection.query(sql).batches.flatMap(fromArrow),
    pages(sql) {
      const { batches } = tableFromIPC(connection.useUnsafe((bindings, id) => streamed(bindings, id, sql)));
      return {
        *[Symbol.iterator]() {
          for (const batch of batches) yield fromArrow(batch);
        },
      };
    },
    run: (sql) => connection.useUnsafe((bindings, id) => bindings.runQuery(id, sql)),
    stage(name, width, rows) {
      reserve(database, BYTES_A_CELL * width * rows.length);
      for (let start = 0; start === 0 || start < rows.length; start += STAGED_AT_ONCE) {
        const part = toArrow(width, rows.slice(start, start + STAGED_AT_ONCE));
        connection.insertArrowFromIPCStream(part, { name, create: start === 0 });
      }
    },
  };
}
