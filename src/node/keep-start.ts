import type { RunHandle } from '../runtime/create-run.ts';

const MOST_RUNS = 1000;

/** The last run of each scenario in each page, oldest first. */
const lastRuns = new Map<string, { startUrl: string | undefined; endUrl: string }>();

/** A scenario that opens no page starts where it did before, if the program has not moved the page since. */
export async function keepingStart(handle: RunHandle): Promise<RunHandle> {
  const { driver, run } = handle;
  const key = `${await driver.host.connection.mainFrameId} ${run.scenario.name}`;
  const [last, here] = [lastRuns.get(key), driver.urlOf({})];
  if (last?.endUrl === here) driver.startUrl ??= last.startUrl;
  const startUrl = driver.startUrl ?? (here.startsWith('http') ? here : driver.baseUrl);
  return {
    ...handle,
    close() {
      lastRuns.delete(key);
      lastRuns.set(key, { startUrl, endUrl: driver.urlOf({}) });
      const [oldest = key] = lastRuns.keys();
      if (lastRuns.size > MOST_RUNS) lastRuns.delete(oldest);
      return handle.close();
    },
  };
}
