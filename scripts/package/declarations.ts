import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import path from 'node:path';
import { ENTRIES, isAmong, LIB, MANIFEST } from './entries.ts';

/** An import in a declaration file, unless it is an example in a comment. */
const IMPORT = /(?<!^\s*\/?\*.*)(?<=\bfrom ["']|\bimport\(["'])[^"']+/gm;
const INSTALLED = { ...MANIFEST.dependencies, ...MANIFEST.peerDependencies };

/** Copies those declarations that the entry points lead to from `folder` into the package, once for each module system. */
export function copyDeclarations(folder: string): void {
  const modules = new Set(ENTRIES.map(({ module }) => module));
  for (const module of modules) {
    const text = readFileSync(`${folder}/${module}.d.ts`, 'utf8');
    for (const specifier of text.match(IMPORT) ?? []) {
      if (specifier.startsWith('.'))
        modules.add(path.posix.join(module, '..', specifier.replace(/\.ts$/, '')));
      else if (!isAmong(INSTALLED, specifier) && !isBuiltin(specifier))
        throw new Error(
          `The package's types lead to src/${module}.ts, which needs those of "${specifier}". Users do not have that, so mark the export that leads there with @internal`,
        );
    }
    const importing = (extension: string): string =>
      text.replace(IMPORT, (specifier) => specifier.replace(/^(\..*)\.ts$/, `$1.${extension}`));
    mkdirSync(path.dirname(`${LIB}/${module}`), { recursive: true });
    writeFileSync(`${LIB}/${module}.d.ts`, importing('js'));
    writeFileSync(`${LIB}/${module}.d.cts`, importing('cjs'));
  }
}
