import { defineConfig } from 'vite';

// Everything is bundled, and every chunk lies beside main.js, from where the designer's folder is found.
export default defineConfig({
  publicDir: false,
  logLevel: 'warn',
  ssr: { noExternal: true },
  build: {
    ssr: 'src/cli/main.ts',
    outDir: 'dist/cli',
    target: 'node20',
    license: { fileName: 'third-party-licences.md' },
    rolldownOptions: { checks: { eval: false, bundlerTimings: false }, output: { chunkFileNames: '[name]-[hash].js' } },
  },
});
