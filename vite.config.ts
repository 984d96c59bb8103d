import { crx } from '@crxjs/vite-plugin';
import { defineConfig } from 'vite';
import manifest from './manifest.json' with { type: 'json' };

export default defineConfig({
  plugins: [crx({ manifest })],
  publicDir: false,
  server: { host: '127.0.0.1', cors: { origin: [/^chrome-extension:\/\//] } },
  build: {
    outDir: 'dist/extension',
    modulePreload: false,
    reportCompressedSize: false,
    // The manifest does not name the panel, so nothing else would find it.
    rolldownOptions: { input: { panel: 'devtools/panel.html' } },
  },
});
