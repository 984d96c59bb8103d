import { messageOf } from '../../base/errors.ts';
import type { AppLink } from '../../scenario/bridge/app-link.ts';
import type { Published } from '../../scenario/library.ts';
import { Run } from '../../scenario/run.ts';
import { type Scenario, stepAddress } from '../../scenario/scenario.ts';
import { isInOverview, reportToOverview } from '../overview/frame-report.ts';
import type { ScenarioHooks } from '../scenario-hooks.ts';
import { Banner } from './banner.ts';
import { PageDriver } from './page-driver.ts';
import { makeStoragePrivate } from './private-storage.ts';

interface Link {
  app: AppLink;
  published: Published;
  /** `name.step`, or a name alone for its last step. */
  address: string;
  navigate: ScenarioHooks['navigate'];
  letAppRender(): void;
}

export async function playLink({ app, published, address, navigate, letAppRender }: Link): Promise<void> {
  const home = location.href;
  const banner = isInOverview() ? undefined : new Banner(home);
  const target = findStep(published.scenarios, address);
  if (!target) {
    banner?.showChoices(address, published);
    return letAppRender();
  }
  if (isInOverview()) makeStoragePrivate();
  const driver = new PageDriver(app, navigate, letAppRender);
  const run = new Run(target.scenario, driver, {
    library: published.scenarios,
    isAttended: banner !== undefined,
  });
  banner?.show('playing', address);
  const error = await run.playThrough(target.step).then(() => undefined, messageOf);
  // No wait is left to read a body.
  driver.prepare([]);
  letAppRender();

  // The scenario may have moved the app elsewhere, and a reload should come back to this step.
  const url = new URL(location.href);
  url.searchParams.set('scenario', address);
  history.replaceState(history.state, '', url);
  document.documentElement.dataset.faultline = error ? 'failed' : 'ready';
  const show = (): void => banner?.show(error ? 'failed' : 'ready', error ?? address, run.warnings.list());
  show();
  run.warnings.changed.on(show);
  reportToOverview(error);
}

function findStep(scenarios: Scenario[], address: string): { scenario: Scenario; step?: string } | undefined {
  for (const scenario of scenarios) {
    const step = scenario.steps.find(({ name }) => stepAddress(scenario.name, name) === address);
    if (step || scenario.name === address) return { scenario, step: step?.name };
  }
  return undefined;
}
