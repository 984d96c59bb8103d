import type { BrowserDriver } from '../../../runtime/browser-driver.ts';
import { openApp, publishesWithin } from '../../../runtime/open-app.ts';
import type { AppLink } from '../../../scenario/bridge/app-link.ts';
import type { Published } from '../../../scenario/library.ts';
import type { Scenario } from '../../../scenario/scenario.ts';

/** How long a page that has just loaded may take to publish its scenarios. */
const PUBLISH_MS = 5000;

/** What a site's app publishes, remembered for when the tab shows a page that cannot or should not be asked. */
export class AppScenarios {
  #last: { site?: string; scenarios: Scenario[] } = { scenarios: [] };

  constructor(private readonly app: AppLink) {}

  remembered(site: string | undefined): Published {
    return { scenarios: this.#last.site === site ? this.#last.scenarios : [], problems: [] };
  }

  /** The app's reset hook needs the app, and the last run may have left the tab on an error page or elsewhere. */
  async ensureLoaded(driver: BrowserDriver, site: string): Promise<void> {
    if (this.remembered(site).scenarios.length === 0) return;
    if (!driver.urlOf({}).startsWith(`${site}/`)) await openApp(driver, `${site}/`, PUBLISH_MS);
    await publishesWithin(PUBLISH_MS, this.app);
  }

  /** With `mayFail`, as under a scenario's faults, an empty answer is taken for a failure to load. */
  async ask(site: string | undefined, mayFail: boolean): Promise<Published> {
    const published = await this.app.scenarios();
    if (published.scenarios.length === 0 && (mayFail || !this.app.published)) return this.remembered(site);
    this.#last = { site, scenarios: published.scenarios };
    return published;
  }
}
