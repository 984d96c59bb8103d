import { logFailure } from '../base/debug-log.ts';
import type { Rule } from '../rules/rule.ts';
import { createRun, type RunHandle, type RunSetup, reachesServer } from '../runtime/create-run.ts';
import { openApp, publishesWithin } from '../runtime/open-app.ts';
import { allCommands } from '../scenario/library.ts';
import { LOAD_MS } from '../scenario/run.ts';
import type { Scenario } from '../scenario/scenario.ts';
import type { StorageState } from '../session/formats/storage-state.ts';
import { type BrowserSource, whenClosed } from './browser-source.ts';
import { keepingStart } from './keep-start.ts';
import { NodeHost } from './node-host.ts';
import { PUBLISH_MS } from './published.ts';
import { askSecret } from './secrets.ts';
import type { AnyPage } from './session-port.ts';
import { applyStorageState } from './storage-state.ts';

export interface PageRunSetup extends RunSetup {
  baseUrl?: string;
  /** Armed beneath the scenario's own. */
  rules?: readonly Rule[];
  /** The app publishes it, and so has a reset hook to run first. */
  isPublished?: boolean;
  /** Where a scenario that opens no page starts, if not where the page is. */
  startUrl?: string;
}

/** An app that registers components may well publish no scenarios. */
const MAYBE_PUBLISH_MS = 500;

/** A run on someone else's page. Closing it leaves the page as it was, and so does a failure to set it up. */
export async function createRunOnPage(
  page: AnyPage,
  scenario: Scenario,
  setup: PageRunSetup,
): Promise<RunHandle> {
  const host = await NodeHost.attach(page, true);
  try {
    const handle = await createRunOnHost(host, scenario, setup);
    return { ...handle, close: () => handle.close().finally(() => host.detach()) };
  } catch (error) {
    await host.detach();
    throw error;
  }
}

/** A run in a fresh browser context, which closing it takes away. */
export async function createRunInBrowser(
  source: BrowserSource,
  scenario: Scenario,
  setup: PageRunSetup,
  state?: StorageState,
): Promise<RunHandle> {
  const page = await source.newPage();
  try {
    if (state) await applyStorageState(page, state);
    const host = await NodeHost.attach(page, true);
    // A replay has timers, which would keep the process from ending.
    void whenClosed(page).then(() => host.engine.disconnect());
    const handle = await createRunOnHost(host, scenario, setup);
    return { ...handle, close: () => handle.close().finally(() => source.closePage(page)) };
  } catch (error) {
    await source.closePage(page);
    throw error;
  }
}

/** Closing the run leaves the host attached. */
export async function createRunOnHost(
  host: NodeHost,
  scenario: Scenario,
  { baseUrl, rules = [], isPublished, startUrl, onReady, ...setup }: PageRunSetup,
): Promise<RunHandle> {
  const usesSdk = allCommands(scenario, setup.library ?? []).some(({ type }) =>
    ['call', 'waitForSignal', 'route'].includes(type),
  );
  const driver = await host.driver(baseUrl);
  driver.startUrl = startUrl;
  // An app that is open already has yet to answer the first greeting.
  if (driver.urlOf({}).startsWith('http')) await driver.flush();
  const handle: RunHandle = await createRun(driver, scenario, {
    ...setup,
    askSecret,
    async onReady() {
      for (const rule of rules) handle.run.warnings.expectToFire(rule);
      await host.set({ rules });
      await onReady?.();
    },
  });
  // The reset hook is in the app, so the app has to be loaded for it. A scenario that needs no SDK is spared that load.
  if (
    baseUrl &&
    reachesServer(setup.replay ?? driver.host.replay) &&
    (isPublished || usesSdk) &&
    !driver.app.published
  ) {
    await openApp(driver, baseUrl, LOAD_MS)
      .then(() => publishesWithin(isPublished ? PUBLISH_MS : MAYBE_PUBLISH_MS, driver.app))
      .catch(logFailure('load the app for its reset hook'));
  }
  return keepingStart(handle);
}
