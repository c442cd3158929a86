import { existsSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';

/**
 * The path of a library's WebAssembly. The built command shares the built designer's copy, so that the package has no
 * dependency and holds each file once. From source, it is the library's own.
 */
export function wasmFile(specifier: string): string {
  const assets = join(import.meta.dirname, '../web/assets');
  const prefix = `${basename(specifier, '.wasm')}-`;
  const built =
    existsSync(assets) && readdirSync(assets).find((name) => name.startsWith(prefix) && name.endsWith('.wasm'));
  return built ? join(assets, built) : createRequire(import.meta.url).resolve(specifier);
}
