import wasm from '@duckdb/duckdb-wasm/dist/duckdb-eh.wasm?url';

let compiled: Promise<WebAssembly.Module> | undefined;

/** The browser compiles it on other threads, and keeps the result for the next visit. */
export function duckDbModule(): Promise<WebAssembly.Module> {
  compiled ??= WebAssembly.compileStreaming(fetch(wasm));
  return compiled;
}
