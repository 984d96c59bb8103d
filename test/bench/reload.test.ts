import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { startChrome } from '../support/chrome.ts';
import { HOLD, on, test } from '../support/fixtures.ts';
import { Tab } from '../support/tab.ts';
import { listenBarely, startBareChrome } from './bare-extension.ts';
import { alternate, report } from './measure.ts';

const MODULES = 400;
/** What a side does after the load, such as drawing, must not count against the next side. */
const REST_MS = 1500;

/** As a dev server does: twenty modules that import nineteen more each, all to be revalidated. */
function serveModules(server) {
  const imports = (from, count, step) =>
    Array.from({ length: count }, (_, index) => `import '/src/m${from + index * step}.js';`).join('');
  for (let index = 0; index < MODULES; index++) {
    const source = `${index % 20 ? '' : imports(index + 1, 19, 1)} self.loaded = (self.loaded ?? 0) + 1; // ${'x'.repeat(2000)}`;
    server.route(`/src/m${index}.js`, (response, { headers }) => {
      const isKnown = headers['if-none-match'] !== undefined;
      response
        .writeHead(isKnown ? 304 : 200, {
          'Content-Type': 'text/javascript',
          'Cache-Control': 'no-cache',
          ETag: '"1"',
        })
        .end(isKnown ? undefined : source);
    });
  }
  server.file(
    '/',
    `<!doctype html><link rel="icon" href="data:,"><script type="module">${imports(0, 20, 20)}</script>`,
  );
}

async function openDevToolsOn(tab, panel) {
  const devtools = await tab.page.openDevTools();
  const show = `import('./ui/legacy/legacy.js').then(async ({ InspectorView, DockController }) => {
    const view = InspectorView.InspectorView.maybeGetInspectorViewInstance();
    if (!view?.hasPanel('${panel}')) return false;
    await view.showPanel('${panel}');
    DockController.DockController.instance().setDockSide('undocked');
    return true;
  })`;
  await devtools.waitForFunction(show, { polling: 50 });
  await devtools.setViewport({ width: 1280, height: 800 });
}

test('reloading 400 revalidated modules', async ({ server, onTestFinished }) => {
  serveModules(server);
  const browsers = [
    await startChrome(),
    await startChrome(),
    await startChrome(),
    await startBareChrome(),
    await startBareChrome(),
  ];
  onTestFinished(() => Promise.all(browsers.map((each) => each.close())));
  const tabs = [];
  for (const browser of browsers) tabs.push(await Tab.open(browser, server.origin));
  const [network, listing, recording, bare, bareRecording] = tabs;

  await openDevToolsOn(network, 'network');
  for (const tab of [listing, recording]) await (await tab.openPanel()).arm(on('/api/save', HOLD));
  await recording.panel.click('Record');
  await expect.poll(() => recording.badge()).toBe('REC');
  for (const tab of [bare, bareRecording]) {
    await openDevToolsOn(tab, 'console');
    await listenBarely(tab, '*/api/save');
  }
  await bareRecording.chrome.inWorker(() => Object.assign(self, { keepsBodies: true }).keepsBodies);

  const reload =
    ({ page }) =>
    async () => {
      await sleep(REST_MS);
      server.seen.length = 0;
      await page.reload();
      const [ms, loaded] = await page.evaluate(() => [
        performance.getEntriesByType('navigation')[0].loadEventStart,
        self.loaded,
      ]);
      expect([loaded, server.seen.filter(({ path }) => path.startsWith('/src/')).length]).toEqual([
        MODULES,
        MODULES,
      ]);
      return ms;
    };
  const [theirs, ...ours] = await alternate(tabs.map(reload), 15);
  await listing.panel.sees('.summary', `${MODULES + 1} requests`);
  report('reload with the panel and a hold rule, against the Network panel', ours[0], theirs, 1.1);
  report('the same while recording', ours[1], theirs, 1.25);
  report('the floor for the first', ours[2], theirs, 1.1);
  report('the floor for the second', ours[3], theirs, 1.25);
});
