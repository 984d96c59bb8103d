import { execFile } from 'node:child_process';
import { chmodSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { bundleScript } from './bundle-script.ts';
import { writeJsonSchemas } from './json-schemas.ts';
import { Licenses } from './licenses.ts';
import { bundlePackage } from './package/bundle.ts';
import { copyDeclarations } from './package/declarations.ts';
import { COMMAND, LIB } from './package/entries.ts';
import { writeEntryFolders } from './package/entry-folders.ts';

const DECLARATIONS = 'dist/types';
const PAGE_SCRIPTS = {
  'page/injected.bundle.js': 'src/page/injected.ts',
  'page/functions.bundle.js': 'src/page/functions/injected.ts',
  'sweep/probe.bundle.js': 'src/sweep/observe/probe/main.ts',
};

/** Their progress is noise, and would mix with what `npm pack` prints. */
async function run(tool: string, ...args: string[]): Promise<void> {
  try {
    await promisify(execFile)(process.execPath, [`node_modules/${tool}`, ...args]);
  } catch (error) {
    const { stdout = '', stderr = '' } = error as { stdout?: string; stderr?: string };
    console.error(stdout + stderr);
    process.exit(1);
  }
}

async function buildPackage(): Promise<void> {
  const licenses = new Licenses();
  await bundlePackage(licenses);
  chmodSync(`${LIB}/${COMMAND}.js`, 0o755);
  for (const [name, entry] of Object.entries(PAGE_SCRIPTS)) {
    mkdirSync(path.dirname(`${LIB}/${name}`), { recursive: true });
    writeFileSync(`${LIB}/${name}`, await bundleScript(entry, licenses));
  }
  licenses.writeTo(LIB);
  writeEntryFolders();
  writeJsonSchemas();

  await run('typescript/bin/tsc', '--project', 'tsconfig.lib.json', '--outDir', DECLARATIONS);
  copyDeclarations(DECLARATIONS);
  rmSync(DECLARATIONS, { recursive: true });
}

rmSync('dist', { recursive: true, force: true });
await Promise.all([
  run('vite/bin/vite.js', 'build'),
  run('vite/bin/vite.js', 'build', 'demo'),
  buildPackage(),
]);
