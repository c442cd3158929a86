import { readFileSync } from 'node:fs';
import { defineConfig } from 'vite';

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

// Only the packages that carry WebAssembly are installed with the command; the rest is bundled.
export default defineConfig({
  publicDir: false,
  logLevel: 'warn',
  ssr: { noExternal: true, external: Object.keys(dependencies) },
  build: { ssr: 'src/cli/main.ts', outDir: 'dist/cli', target: 'node20' },
});
