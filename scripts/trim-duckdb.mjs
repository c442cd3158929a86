import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';

export const DUCKDB = '@duckdb/duckdb-wasm/dist/duckdb-eh.wasm';
/** The library's scripts that we ship, which lie beside it. */
const SCRIPTS = ['duckdb-browser-blocking.mjs', 'duckdb-node-blocking.cjs'];
const HEADER_BYTES = 8;
const EXPORT_SECTION = 7;

/** WebAssembly writes its numbers seven bits to a byte, the lowest first. */
const encoded = (number) => (number < 128 ? [number] : [(number & 127) | 128, ...encoded(number >>> 7)]);

function withExports(bytes, names) {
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
    const name = bytes.toString('latin1', at, at + length);
    skip(length + 1);
    number();
    return names.has(name) || name.startsWith('dynCall_') ? [bytes.subarray(start, at)] : [];
  });
  const section = Buffer.concat([Buffer.from(encoded(kept.length)), ...kept]);
  return Buffer.concat([before, Buffer.from(encoded(section.length)), section, bytes.subarray(at)]);
}

/**
 * The path of the build's copy of DuckDB, which exports only what the library's scripts name. The other 70,000 symbols
 * are for extensions, of which we load none, and cost much of its start.
 */
export function trimmedDuckDb() {
  const original = createRequire(import.meta.url).resolve(DUCKDB);
  const scripts = SCRIPTS.map((name) => readFileSync(join(dirname(original), name), 'utf8')).join('\n');
  const recipe = createHash('sha256')
    .update(scripts)
    .update(readFileSync(import.meta.filename))
    .digest('hex');
  const path = resolve('.cache/duckdb', recipe.slice(0, 16), 'duckdb-eh.wasm');
  if (!existsSync(path)) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(`${path}.${process.pid}`, withExports(readFileSync(original), new Set(scripts.match(/\w+/g))));
    renameSync(`${path}.${process.pid}`, path);
  }
  return path;
}
