import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

/** One of the scripts that the build has bundled for pages to run. */
export function readPageScript(name: '#gate' | '#function-gate' | '#probe'): string {
  return readFileSync(createRequire(import.meta.url).resolve(name), 'utf8');
}
