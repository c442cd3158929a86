import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';

export const DUCKDB = '@duckdb/duckdb-wasm/dist/duckdb-eh.wasm';
const HEADER_BYTES = 8;
const EXPORT_SECTION = 7;

/** WebAssembly writes its numbers seven bits to a byte, the lowest first. */
const encoded = (number) => (number < 128 ? [number] : [(number & 127) | 128, ...encoded(number >>> 7)]);

/** The module without its C++ exports. They are for extensions, of which we load none, and cost much of its start. */
export function withoutCppExports(bytes) {
  let at = HEADER_BYTES;
  const number = () => {
    const byte = bytes[at++];
    return byte < 128 ? byte : (byte & 127) + 128 * number();
  };
  const skip = (length) => {
    at += length;
  };
  while (bytes[at++] !== EXPORT_SECTION) skip(number());
  const before = bytes.subarray(0, at);
  number();
  const kept = Array.from({ length: number() }).flatMap(() => {
    const [start, length] = [at, number()];
    const isCpp = bytes.toString('latin1', at, at + 2) === '_Z';
    skip(length + 1);
    number();
    return isCpp ? [] : [bytes.subarray(start, at)];
  });
  const section = Buffer.concat([Buffer.from(encoded(kept.length)), ...kept]);
  return Buffer.concat([before, Buffer.from(encoded(section.length)), section, bytes.subarray(at)]);
}

/** Writes the build's copy of DuckDB, and gives its path. */
export function trimmedDuckDb() {
  const path = resolve('.cache/duckdb/duckdb-eh.wasm');
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, withoutCppExports(readFileSync(createRequire(import.meta.url).resolve(DUCKDB))));
  return path;
}
