import path from 'node:path';

/**
 * The layers, from the bottom up. Each may import from itself, from the layers that it names, and from all that
 * those may import. Since a layer can name only earlier ones, they form no cycle.
 */
const LAYERS: Record<string, string[]> = {
  'src/base': [],
  'src/rules': ['src/base'],
  'src/network': ['src/rules'],
  'src/page': ['src/network'],
  'src/scenario': ['src/network'],
  'src/session': ['src/scenario'],
  'src/reports': ['src/scenario'],
  'src/runtime': ['src/session', 'src/reports'],
  'src/sweep': ['src/runtime', 'src/page'],
  'src/sdk': ['src/scenario', 'src/page'],
  'src/node': ['src/sweep'],
  'src/extension': ['src/sweep'],
  'src/ui': ['src/extension'],
  devtools: ['src/ui'],
  popup: ['src/ui'],
};

/** Modules that only these files and folders may import. */
const RESERVED: Record<string, string[]> = {
  'webextension-polyfill': ['src/extension', 'devtools/main.ts', 'popup/main.tsx'],
  'node:': ['src/node'],
  // Views reach the worker by messages alone, and would pull Puppeteer into their bundles.
  'src/extension/worker/': ['src/extension/worker'],
  'src/runtime/': ['src/runtime', 'src/sweep', 'src/node', 'src/extension/worker'],
};

const IMPORT = /\b(?:from|import)\s*\(?'([^']+)'/g;

const ALLOWED = new Map<string, string[]>();
for (const [layer, below] of Object.entries(LAYERS))
  ALLOWED.set(layer, [layer, ...below.flatMap((each) => ALLOWED.get(each) ?? [])]);

const isIn = (file: string, folder: string): boolean => file === folder || file.startsWith(`${folder}/`);
const layerOf = (file: string): string | undefined => Object.keys(LAYERS).find((layer) => isIn(file, layer));

/** One line for each import of a source file that the layers forbid, imports of types included. */
export function layerProblems(file: string, source: string): string[] {
  const layer = layerOf(file);
  if (!layer) return [`${file} is in no layer`];
  return [...source.matchAll(IMPORT)].flatMap(([, specifier = '']) => {
    const isLocal = specifier.startsWith('.');
    const target = isLocal ? path.posix.join(path.posix.dirname(file), specifier) : specifier;
    const [, owners] = Object.entries(RESERVED).find(([prefix]) => target.startsWith(prefix)) ?? [];
    const isAllowed =
      (owners?.some((owner) => isIn(file, owner)) ?? true) &&
      (!isLocal || ALLOWED.get(layer)?.includes(layerOf(target) ?? ''));
    return isAllowed ? [] : `${file} must not import ${target}`;
  });
}
