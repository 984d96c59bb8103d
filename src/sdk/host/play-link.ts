import { messageOf } from '../../base/errors.ts';
import { within } from '../../base/timers.ts';
import { Run } from '../../scenario/run.ts';
import { type Scenario, stepAddress } from '../../scenario/scenario.ts';
import { isInOverview, reportToOverview } from '../overview/frame-report.ts';
import { Banner } from './banner.ts';
import type { LinkedApp } from './hosted-app.ts';
import { keepAddress } from './keep-address.ts';
import { addressIn } from './link-address.ts';
import { LinkRouter } from './link-router.ts';
import { PageDriver } from './page-driver.ts';
import { PageLoads } from './page-loads.ts';
import type { LinkPlan } from './plan-link.ts';
import { makeStoragePrivate } from './private-storage.ts';

/** An app whose first render throws never says that it has mounted. */
const MOUNT_MS = 10_000;

export async function playLink(plan: LinkPlan, linked: LinkedApp): Promise<void> {
  const address = addressIn(plan.home);
  const left = new AbortController();
  const isOver = AbortSignal.any([left.signal, linked.takenOver]);
  const banner = isInOverview() ? undefined : new Banner(plan.home, () => left.abort());
  if (isInOverview()) makeStoragePrivate();
  // React takes whatever is added to <html> before it has hydrated for a mismatch.
  const mounted = linked.mounted ?? Promise.resolve();
  const render = async (): Promise<void> => {
    linked.letRender();
    await within(MOUNT_MS, mounted);
    banner?.mount();
  };
  void mounted.then(() => banner?.mount());

  if (plan.failure) {
    await render();
    banner?.showEnded(plan.failure);
    return report(plan.failure);
  }
  const published = await linked.app.scenarios();
  const target = findStep(published.scenarios, address);
  if (!target) {
    await render();
    banner?.showChoices(address, published);
    return report(`There is no scenario step "${address}"`);
  }

  const loads = new PageLoads(plan, isOver);
  const driver = new PageDriver(linked.app, new LinkRouter(plan, linked, loads));
  const run = new Run(target.scenario, driver, {
    library: published.scenarios,
    isAttended: banner !== undefined,
  });
  let interruption: string | undefined;
  loads.interrupted.on((reason) => {
    interruption = reason;
    run.halt();
    // The page may be going, and the next one may not have the SDK.
    reportToOverview(reason);
  });
  banner?.show('playing', address);
  const failure = await run.playThrough(target.step).then(() => undefined, messageOf);
  // No wait is left to read a body.
  driver.prepare([]);
  await render();
  await loads.rest();

  keepAddress(address, isOver);
  const error = interruption ?? failure;
  const show = (): void => banner?.show(error ? 'failed' : 'ready', error ?? address, run.warnings.list());
  show();
  run.warnings.changed.on(show);
  report(error);
}

function report(error: string | undefined): void {
  document.documentElement.dataset.faultline = error ? 'failed' : 'ready';
  reportToOverview(error);
}

/** The address is `name.step`, or a name alone for its last step. */
function findStep(scenarios: Scenario[], address: string): { scenario: Scenario; step?: string } | undefined {
  for (const scenario of scenarios) {
    const step = scenario.steps.find(({ name }) => stepAddress(scenario.name, name) === address);
    if (step || scenario.name === address) return { scenario, step: step?.name };
  }
  return undefined;
}
