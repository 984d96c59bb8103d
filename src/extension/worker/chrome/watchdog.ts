import browser from 'webextension-polyfill';

const NAME = 'watchdog';

/** If Chrome stops the worker while requests are paused, nothing else is sure to start it and let them go. */
export async function startWatchdog(): Promise<void> {
  await browser.alarms.create(NAME, { periodInMinutes: 0.5 });
}

export async function stopWatchdog(): Promise<void> {
  await browser.alarms.clear(NAME);
}
