import type { Page } from 'puppeteer-core';
import { logFailure } from '../base/debug-log.ts';
import { within } from '../base/timers.ts';
import type { Shot, Viewport } from '../reports/storyboard.ts';

/** A page whose navigation is held draws nothing. */
const DRAW_MS = 3000;

const TWO_FRAMES = 'new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)))';

/** A picture in base64, or nothing if the page cannot give one. */
export function screenshot(
  page: Page,
  type: 'png' | 'jpeg' = 'png',
  timeoutMs = DRAW_MS,
): Promise<string | undefined> {
  const take = async (): Promise<string> => {
    await page.evaluate(TWO_FRAMES);
    return page.screenshot({ type, encoding: 'base64', captureBeyondViewport: false });
  };
  return within(timeoutMs, take().catch(logFailure('take a screenshot')));
}

/** The page as it stands, at each size. Its own size is put back. */
export async function screenshotsAt(page: Page, viewports: Viewport[]): Promise<Shot[]> {
  if (viewports.length === 0) return [];
  const original = page.viewport();
  const shots: Shot[] = [];
  for (const viewport of viewports) {
    // Changing the other fields would make Puppeteer reload the page.
    await within(DRAW_MS, page.setViewport({ ...original, ...viewport }));
    const png = await screenshot(page);
    if (png) shots.push({ ...viewport, png });
  }
  await within(DRAW_MS, page.setViewport(original));
  return shots;
}
