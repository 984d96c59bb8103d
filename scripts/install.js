// Plain JavaScript, because it runs before anything that could compile TypeScript is installed.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';

const STAMP = 'node_modules/.faultline-lock';
/** npm's cache first, which needs no registry. Its version lists may be older than the lock file, though. */
const SOURCES = ['--prefer-offline', '--prefer-online', '--prefer-online'];

function fail(message) {
  console.error(message);
  process.exit(1);
}

function install(source) {
  // Without a level of its own it would inherit the silence of `npm run -s`, and fail with no reason given.
  const command = `npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=warn ${source}`;
  return spawnSync(command, { shell: true, stdio: 'inherit' }).status === 0;
}

const [major, minor] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 19))
  fail(`Faultline needs Node 20.19 or later, and this is ${process.version}.`);

const lock = createHash('sha256').update(readFileSync('package-lock.json')).digest('hex');
if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== lock) {
  console.log('Installing packages…');
  if (!SOURCES.some(install))
    fail('The packages could not be installed, for the reason that npm gives above.');
  writeFileSync(STAMP, lock);
}
