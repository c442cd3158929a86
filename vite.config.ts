import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';

export default defineConfig({
  base: './',
  plugins: [react()],
  // monaco-yaml still imports Monaco by its old paths.
  resolve: { alias: { 'monaco-editor/esm/vs': 'monaco-editor' } },
  worker: { format: 'es' },
  build: {
    outDir: 'dist/web',
    target: 'es2023',
    reportCompressedSize: false,
    assetsInlineLimit: 0,
    // Monaco, Mermaid and the SQL parser are large, and load only when they are needed.
    chunkSizeWarningLimit: 8000,
  },
});
