import { until } from '../base/until.ts';
import type { AppLink } from '../scenario/bridge/app-link.ts';
import type { BrowserDriver } from './browser-driver.ts';

/** Loads the app outside a run, for its scenarios or its reset hook. */
export function openApp(driver: BrowserDriver, url: string, timeout: number): Promise<void> {
  // The app may move on by itself, as to its login page, before the run starts.
  driver.startUrl ??= url;
  return driver.navigate({ type: 'navigate', url }, { timeout, signal: AbortSignal.timeout(timeout) });
}

/** Whether the app calls `startScenarios` in time, or has already. */
export function publishesWithin(ms: number, app: AppLink): Promise<boolean> {
  // It rejects only when the time is up.
  return until(() => app.published, app.changed, AbortSignal.timeout(ms)).then(
    () => true,
    () => false,
  );
}
