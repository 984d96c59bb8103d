import { expect, vi } from 'vitest';
import { EXTENSION, startChrome } from '../support/chrome.ts';
import { test } from '../support/fixtures.ts';
import { Tab } from '../support/tab.ts';
import { appPage, playInPanel, record, shows } from '../support/travel.ts';

async function openIncognito(chrome, url) {
  await chrome.inWorker((url) => chrome.windows.create({ incognito: true, url }), url);
  const target = await chrome.browser.waitForTarget((each) => each.url() === url);
  const tab = Object.assign(new Tab(), { chrome, page: await target.page() });
  await tab.openPanel();
  await (await tab.panel.devtools.createCDPSession()).send('Page.setDownloadBehavior', {
    behavior: 'allow',
    downloadPath: chrome.downloads,
  });
  return tab;
}

const listed = (panel) => panel.texts('.session-list button');

test('a recording in an incognito window shows and replays there, and goes with the window unless it is kept', async ({
  server,
  onTestFinished,
}) => {
  const chrome = await startChrome();
  onTestFinished(() => chrome.close());
  const earlier = await chrome.browser.waitForTarget((target) => target.type() === 'service_worker');
  await (await chrome.browser.target().createCDPSession()).send('Extensions.loadUnpacked', {
    path: EXTENSION,
    enableInIncognito: true,
  });
  await vi.waitUntil(() => !chrome.browser.targets().includes(earlier), { timeout: 45_000 });
  await expect
    .poll(() => chrome.inWorker(() => chrome.extension.isAllowedIncognitoAccess()).catch(String))
    .toBe(true);
  server.file('/', appPage(`show((await (await fetch('/todos')).json()).total)`));
  const regular = await (await Tab.open(chrome, server.origin)).openPanel();
  await regular.click('Sessions');

  const tab = await openIncognito(chrome, `${server.origin}/?first`);
  const har = await record(tab, () => shows(tab, '1;'));
  await playInPanel(tab.panel, har);
  await tab.panel.sees('.replay', '2 requests answered');
  expect(await listed(tab.panel)).toEqual([
    expect.stringContaining('incognito'),
    expect.stringContaining('incognito'),
  ]);
  await regular.sees('.empty', 'No sessions yet');

  await tab.panel.fill('Session name', 'Kept');
  await tab.panel.devtools.keyboard.press('Enter');
  await tab.panel.sees('.session-list', 'Kept');
  await tab.panel.click('Keep');
  await regular.sees('.session-list', 'Kept');
  await tab.close();
  const later = await openIncognito(chrome, `${server.origin}/?later`);
  await later.panel.click('Sessions');
  await expect.poll(() => listed(later.panel)).toEqual([expect.stringMatching(/^Kept2 requests · [^·]+$/)]);
});

test('Chrome has exempted what Faultline stores from eviction', async ({ chrome }) => {
  expect(
    await chrome.inWorker(() => chrome.permissions.contains({ permissions: ['unlimitedStorage'] })),
  ).toBe(true);
});
