import browser from 'webextension-polyfill';
import { logFailure } from '../../../base/debug-log.ts';
import { within } from '../../../base/timers.ts';
import { TARGET_GONE } from '../../../network/protocol.ts';
import { withoutFragment } from '../../../rules/http.ts';

/** The page may ask the user whether to leave, and a rule may hold the next. */
const LOAD_MS = 5000;

/** Reloads the tab, or opens a URL in it, with no debugger. Resolves when the new page is there or has failed. */
export async function loadPage(tabId: number, url?: string): Promise<void> {
  const events = [chrome.webNavigation.onDOMContentLoaded, chrome.webNavigation.onErrorOccurred];
  let onEnded: (details: { tabId: number; frameId: number }) => void = () => undefined;
  const ended = new Promise<void>((resolve) => {
    onEnded = (details) => details.tabId === tabId && details.frameId === 0 && resolve();
  });
  for (const event of events) event.addListener(onEnded);
  await startLoad(tabId, url).then(() => within(LOAD_MS, ended), logFailure('load a page', TARGET_GONE));
  for (const event of events) event.removeListener(onEnded);
}

/** Nothing if the tab is gone. */
export async function shownUrl(tabId: number): Promise<string | undefined> {
  return (await browser.tabs.get(tabId).catch(logFailure('find a tab', TARGET_GONE)))?.url;
}

async function startLoad(tabId: number, url: string | undefined): Promise<void> {
  const shown = (await shownUrl(tabId)) ?? '';
  if (url === undefined || url === shown) return browser.tabs.reload(tabId);
  // Going to a fragment of the same page only scrolls.
  if (url.includes('#') && withoutFragment(url) === withoutFragment(shown)) {
    const replace = (target: string): void => {
      history.replaceState(null, '', target);
      location.reload();
    };
    const moved = await browser.scripting
      .executeScript({ target: { tabId }, func: replace, args: [url] })
      .catch(logFailure('move a page', /error page/));
    if (moved) return;
  }
  await browser.tabs.update(tabId, { url });
}
