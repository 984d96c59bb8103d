import { sleep } from '../../base/timers.ts';
import type { LinkedApp } from './hosted-app.ts';
import { withAddress } from './link-address.ts';
import type { PageLoads } from './page-loads.ts';
import type { LinkPlan } from './plan-link.ts';

/** For an app that does not say when it has rendered. */
const RENDER_MS = 50;

/** Takes the app to a scenario's pages from inside the page, and lets it render once it is at the first. */
export class LinkRouter {
  /** What relative URLs are relative to, and where a scenario that opens no page starts. */
  readonly home: string;
  #rendered: Promise<void> | undefined;

  constructor(
    private readonly plan: LinkPlan,
    private readonly linked: LinkedApp,
    private readonly loads: PageLoads,
  ) {
    this.home = plan.home;
  }

  /** A reload may have come at an address that the scenario or the user had moved on to. */
  async startAtHome(): Promise<void> {
    await this.#loadUnlessAt(this.home);
    this.letRender();
  }

  async go(url: string): Promise<void> {
    const { origin, pathname, search, hash } = new URL(url);
    if (origin !== location.origin)
      throw new Error(`navigating to ${origin} needs the Faultline extension or CLI`);
    const { hooks, mounted } = this.linked;
    // Hydration needs the HTML of this address, and a router that is part of the app is not there yet.
    if (!this.#rendered && (hooks().serverRendered || mounted)) return this.#loadUnlessAt(url);
    await mounted;
    if (hooks().navigate) await hooks().navigate?.(pathname + search + hash);
    else {
      history.replaceState(null, '', url);
      dispatchEvent(new PopStateEvent('popstate'));
    }
  }

  get hasLetRender(): boolean {
    return this.#rendered !== undefined;
  }

  letRender(): void {
    this.linked.letRender();
    this.#rendered ??= this.linked.mounted ?? sleep(RENDER_MS);
  }

  async whenRendered(): Promise<void> {
    await this.#rendered;
  }

  async #loadUnlessAt(url: string): Promise<void> {
    const here = this.linked.link ?? location.href;
    const isHere = withAddress(here, undefined) === withAddress(url, undefined);
    if (!isHere && !this.plan.isFirstPage) await this.loads.openFirstPage(url);
  }
}
