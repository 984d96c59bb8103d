import type { ScenarioKey } from '../../messages.ts';

const MOST_SCENARIOS = 1000;

/**
 * Where the scenarios that open no page start in a tab. A scenario moves the app, so the address that the tab has at
 * the next jump will not do.
 */
export class StartAddresses {
  readonly #byScenario = new Map<string, string>();
  /** Where the user was before the scenarios that have been played since. */
  #usersAddress: string | undefined;

  /** `here` is the tab's address, or nothing while a scenario is on. */
  startOf({ source, name }: ScenarioKey, site: string, here: string | undefined): string {
    this.#usersAddress = here ?? this.#usersAddress;
    const key = JSON.stringify([site, source, name]);
    const first = this.#usersAddress?.startsWith(`${site}/`) ? this.#usersAddress : `${site}/`;
    const start = this.#byScenario.get(key) ?? first;
    if (this.#byScenario.size < MOST_SCENARIOS) this.#byScenario.set(key, start);
    return start;
  }

  /** The user has opened an address of their own choice. */
  forget(): void {
    this.#byScenario.clear();
  }
}
