import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { extname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { isProjectPath } from '../../../core/project';
import { Refusal } from './refusal';

const TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
  '.woff2': 'font/woff2',
  '.ttf': 'font/ttf',
};

/** Serves the built designer. Its file names need no escapes, so a path is taken as it is written. */
export async function serveSite(site: string, { method }: IncomingMessage, url: URL, response: ServerResponse) {
  if (method !== 'GET' && method !== 'HEAD') throw new Refusal(405, 'The designer can only be read.');
  const path = url.pathname.slice(1) || 'index.html';
  const stats = isProjectPath(path) ? await stat(join(site, path)).catch(() => undefined) : undefined;
  if (!stats?.isFile()) throw new Refusal(404, 'Not found.');
  response.writeHead(200, {
    'Content-Type': TYPES[extname(path)] ?? 'application/octet-stream',
    'Content-Length': stats.size,
    // The name of an asset changes with its content.
    'Cache-Control': path.startsWith('assets/') ? 'max-age=31536000, immutable' : 'no-cache',
  });
  await pipeline(createReadStream(join(site, path), { highWaterMark: 2 ** 20 }), response);
}
