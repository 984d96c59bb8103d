import { logFailure } from '../base/debug-log.ts';
import { InputError } from '../base/errors.ts';
import { openApp, publishesWithin } from '../runtime/open-app.ts';
import { LOAD_MS } from '../scenario/run.ts';
import type { Scenario } from '../scenario/scenario.ts';
import type { BrowserSource } from './browser-source.ts';
import { NodeHost } from './node-host.ts';

/** How long an app that has loaded may take to publish its scenarios. */
export const PUBLISH_MS = 10_000;

/** The scenarios that an app publishes, read in a page of their own. */
export async function readPublished(source: BrowserSource, baseUrl: string): Promise<Scenario[]> {
  const page = await source.newPage();
  try {
    const driver = await (await NodeHost.attach(page, true)).driver(baseUrl);
    const publishes = await openApp(driver, baseUrl, LOAD_MS)
      .then(() => publishesWithin(PUBLISH_MS, driver.app))
      .catch(logFailure('load the app for its scenarios'));
    if (!publishes)
      throw new InputError(
        `The app at ${baseUrl} publishes no scenarios. Name scenario files, or call startScenarios in it`,
      );
    const { scenarios, problems } = await driver.app.scenarios();
    if (problems.length > 0) throw new InputError(problems.join('; '));
    return scenarios;
  } finally {
    await source.closePage(page);
  }
}
