import type { DuckDBBindings, DuckDBRuntime } from '@duckdb/duckdb-wasm/blocking';

// The two places where we reach past the library's interface, both for speed. Its version is pinned.

/** The part of Emscripten's module that we use. */
export interface Module {
  readonly HEAPU8: Uint8Array;
  readonly HEAPF64: Float64Array;
  _malloc(size: number): number;
  _free(address: number): void;
}

type Instantiated = (instance: WebAssembly.Instance, module: WebAssembly.Module) => void;

interface Internals {
  readonly mod: Module;
  instantiateWasm(imports: WebAssembly.Imports, done: Instantiated): unknown;
}

/**
 * Has DuckDB start from a module that may have been compiled while its script loaded. The library's own way links the
 * 60,000 C++ symbols that only extensions need, if the build has not taken them out.
 */
export function startFrom(database: DuckDBBindings, module: WebAssembly.Module, runtime: DuckDBRuntime): void {
  (database as unknown as Internals).instantiateWasm = async (imports, done) => {
    Object.assign(globalThis, { DUCKDB_RUNTIME: runtime });
    const { exports } = await WebAssembly.instantiate(module, imports);
    const needed = Object.entries(exports).filter(([name]) => !name.startsWith('_Z'));
    done({ exports: Object.fromEntries(needed) }, module);
  };
}

/**
 * Grows DuckDB's memory in one step. Left to itself it takes dozens, and V8 collects its whole heap after each. Pages
 * that are never written cost nothing.
 */
export function reserve(database: DuckDBBindings, bytes: number): void {
  const { mod } = database as unknown as Internals;
  mod._free(mod._malloc(Math.min(bytes, 2 ** 30)));
}
