import { defineConfig } from 'vite';

export default defineConfig({
  root: import.meta.dirname,
  build: { outDir: '../dist/demo', emptyOutDir: true, assetsInlineLimit: 0, reportCompressedSize: false },
});
