import { mkdirSync, writeFileSync } from 'node:fs';
import { ENTRIES, LIB } from './entries.ts';

/** Jest 27 and TypeScript's `node10` do not read `exports`, and look for `faultline/app` in a folder of that name. */
export function writeEntryFolders(): void {
  for (const { subpath, module } of ENTRIES) {
    const file = `../${LIB}/${module}`;
    const manifest = { main: `${file}.cjs`, module: `${file}.js`, types: `${file}.d.cts` };
    mkdirSync(subpath, { recursive: true });
    writeFileSync(`${subpath}/package.json`, `${JSON.stringify(manifest, null, 2)}\n`);
  }
}
