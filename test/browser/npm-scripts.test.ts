import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, readdirSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { expect } from 'vitest';
import { copyInstalled } from '../support/checkout.ts';
import { startChrome } from '../support/chrome.ts';
import { BLOCK, on, test } from '../support/fixtures.ts';
import { TESTS_ALL } from '../support/sample.ts';
import { Tab } from '../support/tab.ts';

test.runIf(process.platform === 'linux')(
  'with no display, "npm start" takes the tour and saves screenshots',
  async ({ cli }) => {
    copyInstalled(cli.folder);
    Object.assign(cli.env, { DISPLAY: undefined, WAYLAND_DISPLAY: undefined });
    const { code, stderr } = await cli.exec('npm', 'start');
    expect(code, stderr).toBe(0);
    expect(['app', 'panel'].map((name) => cli.read(`screenshots/${name}.png`).slice(1, 4))).toEqual([
      'PNG',
      'PNG',
    ]);
  },
);

/** Runs `work` while the script does, and ends all that the script started. */
async function whileRunning(cli, script, work) {
  const env = { ...cli.env, NODE_ENV: undefined };
  const child = spawn('npm', ['run', script], { cwd: cli.folder, env, detached: true });
  const closed = Promise.all([once(child, 'close'), text(child.stdout), text(child.stderr)]);
  try {
    await work();
  } finally {
    process.kill(-child.pid);
    await closed;
  }
}

test.runIf(TESTS_ALL && process.platform !== 'win32')(
  '"npm run dev" serves an extension that works, and follows an edit',
  async ({ cli, server, onTestFinished }) => {
    copyInstalled(cli.folder);
    await whileRunning(cli, 'dev', async () => {
      const extension = cli.path('dist/extension');
      await expect
        .poll(() => readdirSync(extension), { timeout: 120_000 })
        .toEqual(expect.arrayContaining(['manifest.json', 'service-worker-loader.js', 'vendor']));
      // Each content script is bundled on its own, and may be written after the manifest that names it.
      const unwritten = () =>
        JSON.parse(cli.read('dist/extension/manifest.json'))
          .content_scripts.flatMap(({ js }) => js)
          .filter((file) => !cli.read(`dist/extension/${file}`));
      await expect.poll(unwritten).toEqual([]);
      expect(readdirSync(extension)).not.toContain('README.md');

      const chrome = await startChrome({ extension });
      onTestFinished(() => chrome.close());
      const tab = await Tab.open(chrome, server.origin);
      const panel = await tab.openPanel();
      await panel.arm(on('/a', BLOCK));
      expect(await tab.status('/a')).toBe('TypeError');

      appendFileSync(cli.path('devtools/requests/requests.css'), '.summary { order: 7; }');
      await expect
        .poll(() => panel.frame.$eval('.summary', (line) => getComputedStyle(line).order))
        .toBe('7');
    });
  },
);

test.runIf(TESTS_ALL)('the README’s animation can be made again', async ({ cli, page }) => {
  const file = cli.path('tour.gif');
  await promisify(execFile)(process.execPath, ['--import', 'tsx', 'scripts/animation/main.ts', file]);
  await page.goto(pathToFileURL(file).href);
  const countFrames = async (bytes) => {
    const { tracks } = new ImageDecoder({ type: 'image/gif', data: Uint8Array.fromBase64(bytes) });
    await tracks.ready;
    return tracks[0].frameCount;
  };
  expect(await page.evaluate(countFrames, cli.read('tour.gif', 'base64'))).toBe(8);
});
