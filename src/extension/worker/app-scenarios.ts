import type { AppLink } from '../../scenario/bridge/app-link.ts';
import type { Published } from '../../scenario/library.ts';
import type { Scenario } from '../../scenario/scenario.ts';

/** What a site's app publishes, remembered for when the tab shows a page that cannot or should not be asked. */
export class AppScenarios {
  #last: { site?: string; scenarios: Scenario[] } = { scenarios: [] };

  constructor(private readonly app: AppLink) {}

  remembered(site: string | undefined): Published {
    return { scenarios: this.#last.site === site ? this.#last.scenarios : [], problems: [] };
  }

  /** With `mayFail`, as under a scenario's faults, an empty answer is taken for a failure to load. */
  async ask(site: string | undefined, mayFail: boolean): Promise<Published> {
    const published = await this.app.scenarios();
    if (published.scenarios.length === 0 && (mayFail || !this.app.published)) return this.remembered(site);
    this.#last = { site, scenarios: published.scenarios };
    return published;
  }
}
