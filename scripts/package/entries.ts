import { readFileSync } from 'node:fs';

interface Manifest {
  bin: { faultline: string };
  exports: Record<string, string | { default: string }>;
  dependencies: Record<string, string>;
  peerDependencies: Record<string, string>;
}

export const MANIFEST: Manifest = JSON.parse(readFileSync('package.json', 'utf8'));
export const LIB = 'dist/lib';

/** `./dist/lib/sdk/index.js` is built from the module `sdk/index` of `src/`. */
const moduleOf = (file: string): string => file.slice(file.indexOf(LIB) + LIB.length + 1, -'.js'.length);

/** What `package.json` exports, as in `{ subpath: 'app', module: 'sdk/index' }`. */
export const ENTRIES = Object.entries(MANIFEST.exports).flatMap(([subpath, target]) =>
  typeof target === 'string' ? [] : { subpath: subpath.slice('./'.length), module: moduleOf(target.default) },
);

export const COMMAND = moduleOf(MANIFEST.bin.faultline);

/** Whether an import names one of these packages, or a file of one. */
export function isAmong(packages: Record<string, string>, specifier: string): boolean {
  return Object.keys(packages).some((name) => specifier === name || specifier.startsWith(`${name}/`));
}
