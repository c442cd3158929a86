import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import react from '@vitejs/plugin-react';
import { defineConfig, type Plugin } from 'vite';
import { DUCKDB, trimmedDuckDb } from './scripts/trim-duckdb.mjs';
import { CONTENT_SECURITY_POLICY } from './src/platform/node/server/policy.ts';

/** In the page itself, so that it holds on any static host. The development server needs inline scripts. */
const contentSecurityPolicy: Plugin = {
  name: 'content-security-policy',
  apply: 'build',
  transformIndexHtml: () => [
    { tag: 'meta', attrs: { 'http-equiv': 'Content-Security-Policy', content: CONTENT_SECURITY_POLICY } },
  ],
};

const offlineWorker: Plugin = {
  name: 'offline-worker',
  writeBundle({ dir = '' }, bundle) {
    const files = JSON.stringify([...Object.keys(bundle), ...readdirSync('public')].sort());
    const version = createHash('sha256').update(files).digest('hex').slice(0, 16);
    const code = readFileSync('scripts/offline-worker.js', 'utf8');
    writeFileSync(join(dir, 'offline-worker.js'), `const VERSION = '${version}';\nconst FILES = ${files};\n${code}`);
  },
};

/** An example is fetched as one file. Its README stays apart, for the welcome page to quote. */
const exampleOf = (module: string) => /[\\/]examples[\\/]([^\\/]+)[\\/](?!README).*\?raw$/.exec(module)?.[1];

// Nothing can be done about these: libraries' directives for React's compiler, and an `eval` that DuckDB never reaches.
const checks = { eval: false, moduleLevelDirective: false, bundlerTimings: false };

/** The policy forbids `eval`, and Firefox reports it as an error when zod tries. Every script sets this before zod loads. */
const banner = 'globalThis.__zod_globalConfig??={jitless:true};';

export default defineConfig({
  base: './',
  logLevel: 'warn',
  plugins: [react(), contentSecurityPolicy, offlineWorker],
  resolve: {
    alias: {
      // monaco-yaml still imports Monaco by its old paths.
      'monaco-editor/esm/vs': 'monaco-editor',
      // React Flow brings a stand-in for what React 19 has.
      'react-compiler-runtime': 'react/compiler-runtime',
      [`${DUCKDB}?url`]: `${trimmedDuckDb()}?url`,
    },
  },
  worker: { format: 'es', rolldownOptions: { checks, output: { banner } } },
  build: {
    outDir: 'dist/web',
    target: 'es2023',
    reportCompressedSize: false,
    assetsInlineLimit: 0,
    license: { fileName: 'third-party-licences.md' },
    // Monaco, Mermaid and the SQL parser are large, and load only when they are needed.
    chunkSizeWarningLimit: 8000,
    rolldownOptions: {
      checks,
      // What the first screen needs compresses better, and arrives sooner, as one file.
      output: {
        banner,
        codeSplitting: {
          groups: [
            { name: 'start', tags: ['$initial'] },
            { name: exampleOf, debugName: 'examples' },
          ],
        },
      },
    },
  },
});
