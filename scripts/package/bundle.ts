import { build, type Plugin } from 'rolldown';
import type { Licenses } from '../licenses.ts';
import { COMMAND, ENTRIES, isAmong, LIB, MANIFEST } from './entries.ts';

/** The parts of Puppeteer that Faultline never runs: downloading browsers, WebDriver BiDi and Lighthouse. */
const UNUSED = /^(proxy-agent|extract-zip|tar-fs|yargs(\/.*)?|puppeteer|lighthouse)$|\/bidi\.js$/;
/** Native speed-ups, which `ws` does without. */
const OPTIONAL = ['bufferutil', 'utf-8-validate'];

const leaveOutUnused: Plugin = {
  name: 'leave-out-unused',
  resolveId: { filter: { id: UNUSED }, handler: () => '\0unused' },
  load: { filter: { id: /^\0unused$/ }, handler: () => 'export const ProxyAgent = undefined;' },
};

async function bundle(
  modules: string[],
  platform: 'browser' | 'node',
  format: 'esm' | 'cjs',
  licenses: Licenses,
): Promise<void> {
  const extension = format === 'esm' ? 'js' : 'cjs';
  await build({
    input: Object.fromEntries(modules.map((module) => [module, `src/${module}.ts`])),
    platform,
    // The "main" of jsonc-parser hides its imports from bundlers.
    resolve: { mainFields: ['module', 'main'] },
    external: (specifier) => isAmong(MANIFEST.peerDependencies, specifier) || OPTIONAL.includes(specifier),
    plugins: [leaveOutUnused, licenses.collector()],
    transform: { target: 'es2022' },
    onLog(level, log, print) {
      // An entry keeps its 'use client', and only an entry has one.
      if (log.code === 'MODULE_LEVEL_DIRECTIVE') return;
      print(level === 'warn' ? 'error' : level, log);
    },
    output: {
      dir: LIB,
      format,
      entryFileNames: `[name].${extension}`,
      chunkFileNames: `chunks/${platform}/[name].${extension}`,
      // Jest cannot run import() in CommonJS.
      dynamicImportInCjs: false,
    },
  });
}

/** Builds each entry point as an ES module and as CommonJS, with all that it needs but the peer dependencies. */
export async function bundlePackage(licenses: Licenses): Promise<void> {
  const modules = ENTRIES.map(({ module }) => module);
  const forNode = modules.filter((module) => module.startsWith('node/'));
  const forApps = modules.filter((module) => !forNode.includes(module));
  await Promise.all([
    bundle(forApps, 'browser', 'esm', licenses),
    bundle(forApps, 'browser', 'cjs', licenses),
    bundle([...forNode, COMMAND], 'node', 'esm', licenses),
    bundle(forNode, 'node', 'cjs', licenses),
  ]);
}
