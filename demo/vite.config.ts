import { defineConfig } from 'vite';

export default defineConfig({
  root: import.meta.dirname,
  // So that the demo imports `faultline/…` as any app would, and gets this checkout's source.
  resolve: { tsconfigPaths: true },
  build: { outDir: '../dist/demo', emptyOutDir: true, assetsInlineLimit: 0, reportCompressedSize: false },
});
