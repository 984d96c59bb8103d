import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { vi } from 'vitest';
import { LOOPBACK_ONLY, launchBrowser } from '../../src/node/launch.ts';
import { LEAN_DEVTOOLS_FLAGS, presetDevTools } from './lean-devtools.ts';

export const EXTENSION = path.resolve('dist/extension');

/** The banner is drawn at a cost in every window, and has a test of its own. */
const NO_BANNER = '--silent-debugger-extension-api';

export function scratchFolder() {
  return mkdtempSync(path.join(tmpdir(), 'faultline-test-'));
}

/** Real Chromium with the built extension. No driver is attached to its worker unless a test asks. */
export async function startChrome({
  args = [NO_BANNER],
  folder = scratchFolder(),
  extension = EXTENSION,
} = {}) {
  const profile = path.join(folder, 'profile');
  const downloads = path.join(folder, 'downloads');
  presetDevTools(profile);
  const browser = await launchBrowser({
    enableExtensions: true,
    defaultViewport: null,
    userDataDir: profile,
    downloadBehavior: { policy: 'allow', downloadPath: downloads },
    args: [
      LOOPBACK_ONLY,
      '--ignore-certificate-errors',
      '--window-size=1280,800',
      ...LEAN_DEVTOOLS_FLAGS,
      ...args,
    ],
  });
  const extensionId = await browser.installExtension(extension);
  const isWorker = (target) => target.type() === 'service_worker' && target.url().includes(extensionId);
  await browser.waitForTarget(isWorker);

  const session = await browser.target().createCDPSession();
  const workerIds = async () =>
    (await session.send('Target.getTargets')).targetInfos
      .filter(({ type, url }) => type === 'service_worker' && url.includes(extensionId))
      .map(({ targetId }) => targetId);

  const workerSession = async () => (await browser.waitForTarget(isWorker)).createCDPSession();

  /** Runs a function in the extension's worker, and lets go of the worker again. */
  async function inWorker(run, ...values) {
    const worker = await workerSession();
    try {
      const expression = `(${run})(...${JSON.stringify(values)})`;
      const { result, exceptionDetails } = await worker.send('Runtime.evaluate', {
        expression,
        awaitPromise: true,
        returnByValue: true,
      });
      if (exceptionDetails) throw new Error(exceptionDetails.exception?.description);
      return result.value;
    } finally {
      await worker.detach();
    }
  }

  // A worker that has only just started has no extension APIs yet.
  await vi.waitUntil(() => inWorker(() => typeof chrome === 'object'), { timeout: 45_000 });

  return {
    browser,
    extensionId,
    folder,
    profile,
    downloads,
    inWorker,
    workerSession,
    clearCookies: () => session.send('Storage.clearCookies'),
    async killWorker() {
      for (const targetId of await workerIds()) await session.send('Target.closeTarget', { targetId });
    },
    async close({ keepProfile = false } = {}) {
      await browser.close();
      if (!keepProfile) rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}
