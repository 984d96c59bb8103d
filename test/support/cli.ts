import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { scratchFolder } from './chrome.ts';

const MAIN = path.resolve('dist/lib/node/cli/main.js');

/** The built command, run in a folder outside the checkout. */
export class Cli {
  folder = scratchFolder();
  env = { ...process.env, NO_COLOR: '1', BASE_URL: undefined };

  /** `runningBrowser` gives the address of a Chrome that is already started. */
  constructor(runningBrowser) {
    this.runningBrowser = runningBrowser;
  }

  path(name) {
    return path.join(this.folder, name);
  }

  write(name, content) {
    writeFileSync(
      this.path(name),
      typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content),
    );
    return name;
  }

  read(name, encoding = 'utf8') {
    return readFileSync(this.path(name), encoding);
  }

  /** Makes this checkout, and those of its packages that are named, importable from the folder. */
  link(...packages) {
    this.linkOthers('faultline', ...packages);
  }

  /** For a folder that has its own copy of Faultline. */
  linkOthers(...packages) {
    for (const name of packages) {
      const target = this.path(`node_modules/${name}`);
      mkdirSync(path.dirname(target), { recursive: true });
      symlinkSync(path.resolve(name === 'faultline' ? '.' : `node_modules/${name}`), target, 'junction');
    }
  }

  start(program, args) {
    const child = spawn(program, args, {
      cwd: this.folder,
      env: this.env,
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    const done = Promise.all([once(child, 'close'), text(child.stdout), text(child.stderr)]).then(
      ([[code], stdout, stderr]) => ({ code, stdout, stderr }),
    );
    return { child, done };
  }

  exec(program, ...args) {
    return this.start(program, args).done;
  }

  launch(...args) {
    return this.start(process.execPath, [MAIN, ...args]);
  }

  /** Starting Chrome costs more than most commands do, so they share one. After `launch`, the command starts its own. */
  async run(...args) {
    const shares = ['run', 'sweep'].includes(args[0]) && !args.includes('--browser-url');
    return this.launch(...args, ...(shares ? ['--browser-url', await this.runningBrowser()] : [])).done;
  }

  remove() {
    rmSync(this.folder, { recursive: true, force: true });
  }
}
