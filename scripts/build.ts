import { execFileSync } from 'node:child_process';
import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { bundleScript } from './bundle-script.ts';

/** Their progress is noise, and would mix with what `npm pack` prints. */
function run(tool: string, ...args: string[]): void {
  try {
    execFileSync(process.execPath, [`node_modules/${tool}`, ...args], { stdio: 'pipe', encoding: 'utf8' });
  } catch (error) {
    const { stdout = '', stderr = '' } = error as { stdout?: string; stderr?: string };
    console.error(stdout + stderr);
    process.exit(1);
  }
}

rmSync('dist', { recursive: true, force: true });
run('vite/bin/vite.js', 'build');
run('vite/bin/vite.js', 'build', 'demo');
run('typescript/bin/tsc', '--project', 'tsconfig.lib.json');
writeFileSync('dist/lib/page/injected.bundle.js', await bundleScript('src/page/injected.ts'));
writeFileSync('dist/lib/sweep/probe.bundle.js', await bundleScript('src/sweep/observe/probe/main.ts'));
chmodSync('dist/lib/node/cli/main.js', 0o755);
