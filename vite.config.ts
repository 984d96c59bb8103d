import { crx } from '@crxjs/vite-plugin';
import { defineConfig, type Plugin } from 'vite';
import manifest from './manifest.json' with { type: 'json' };
import { bundleScript } from './scripts/bundle-script.ts';
import { Licenses } from './scripts/licenses.ts';

const licenses = new Licenses();

/** `import text from './x.ts?source'` gives the module as one script. */
function moduleSource(): Plugin {
  return {
    name: 'module-source',
    async load(id) {
      if (!id.endsWith('?source')) return undefined;
      return `export default ${JSON.stringify(await bundleScript(id.replace('?source', ''), licenses))}`;
    },
  };
}

function licenseFile(): Plugin {
  return {
    name: 'license-file',
    apply: 'build',
    writeBundle: ({ dir = '' }) => licenses.writeTo(dir),
  };
}

export default defineConfig({
  plugins: [moduleSource(), crx({ manifest }), licenses.collector(), licenseFile()],
  worker: { plugins: () => [licenses.collector()] },
  server: { host: '127.0.0.1', cors: { origin: [/^chrome-extension:\/\//] } },
  build: {
    outDir: 'dist/extension',
    modulePreload: false,
    reportCompressedSize: false,
    rolldownOptions: {
      // The manifest does not name the panel, so nothing else would find it.
      input: { panel: 'devtools/panel.html' },
      // Puppeteer loads it lazily, and only in Node.
      external: ['debug'],
    },
  },
});
