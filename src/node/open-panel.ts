import type { Frame, LaunchOptions, Page } from 'puppeteer-core';
import { launchBrowser } from './launch.ts';

/** DevTools adds an extension's panel a moment after it has opened. */
const SHOW_PANEL = `async (id) => {
  const { InspectorView } = await import('./ui/legacy/legacy.js');
  const view = InspectorView.InspectorView.maybeGetInspectorViewInstance();
  if (!view?.hasPanel(id)) return false;
  await view.showPanel(id);
  return true;
}`;

const DOCK = `async (side) => {
  const { DockController } = await import('./ui/legacy/legacy.js');
  DockController.DockController.instance().setDockSide(side);
}`;

async function showPanel(devtools: Page, extensionId: string): Promise<Frame> {
  const origin = `chrome-extension://${extensionId}`;
  await devtools.waitForFunction(`(${SHOW_PANEL})(${JSON.stringify(`${origin}Faultline`)})`, { polling: 50 });
  const panel = await devtools.waitForFrame((frame) => frame.url() === `${origin}/devtools/panel.html`);
  await panel.waitForSelector('.panel');
  return panel;
}

/** Opens real DevTools on a page, with the Faultline panel showing. */
export async function openPanel(
  page: Page,
  extensionId: string,
  dock: 'bottom' | 'undocked' = 'bottom',
): Promise<{ devtools: Page; panel: Frame }> {
  const devtools = await page.openDevTools();
  const panel = await showPanel(devtools, extensionId);
  await devtools.evaluate(`(${DOCK})(${JSON.stringify(dock)})`);
  return { devtools, panel };
}

/** Starts Chrome with the extension. The page loads last, so that the panel lists it from its first request. */
export async function openWithPanel(
  url: string | undefined,
  extension: string,
  options: LaunchOptions,
): Promise<{ page: Page; devtools: Page; panel: Frame }> {
  const args = ['--window-size=1400,900', ...(options.args ?? [])];
  const browser = await launchBrowser({ ...options, args, enableExtensions: true, defaultViewport: null });
  try {
    // Branded Chrome ignores `--load-extension`.
    const extensionId = await browser.installExtension(extension);
    const [page = await browser.newPage()] = await browser.pages();
    const opened = await openPanel(page, extensionId, options.headless === false ? 'bottom' : 'undocked');
    if (url) await page.goto(url, { waitUntil: 'domcontentloaded' });
    return { page, ...opened };
  } catch (error) {
    await browser.close();
    throw error;
  }
}
