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

/** Emscripten's table of function addresses, which has an entry for any name. */
const ADDRESSES = 'GOT.func';
/** A call through this address traps. */
const NOWHERE = -1;

/**
 * Has DuckDB start from a module that may have been compiled while its script loaded, and without the linking that
 * only extensions, WebGL and OpenAL need. To give any function an address, Emscripten first wraps all 25,000 of them.
 */
export function startFrom(database: DuckDBBindings, module: WebAssembly.Module, runtime: DuckDBRuntime): void {
  (database as unknown as Internals).instantiateWasm = async (imports, done) => {
    Object.assign(globalThis, { DUCKDB_RUNTIME: runtime });
    const instance = await WebAssembly.instantiate(module, imports);
    // Run from source, the module still exports its C++ symbols, and a second form of each that takes 64 bits.
    const exports = Object.entries(instance.exports).filter(([name]) => !/^(_Z|orig\$)/.test(name));
    const unlinked = [
      ...exports.flatMap(([name, value]) => (typeof value === 'function' ? name : [])),
      ...WebAssembly.Module.imports(module).flatMap((each) => (each.module === ADDRESSES ? each.name : [])),
    ];
    for (const name of unlinked) Object.assign(imports[ADDRESSES]?.[name] ?? {}, { value: NOWHERE });
    done({ exports: Object.fromEntries(exports) }, module);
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
