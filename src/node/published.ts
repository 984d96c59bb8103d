import { debugLog } from '../base/debug-log.ts';
import { InputError, messageOf } from '../base/errors.ts';
import { within } from '../base/timers.ts';
import { describeDuration } from '../base/words.ts';
import type { BrowserDriver } from '../runtime/browser-driver.ts';
import { openApp, publishesWithin } from '../runtime/open-app.ts';
import { type AppLink, LIST_MS } from '../scenario/bridge/app-link.ts';
import { readPublished as readList } from '../scenario/library.ts';
import { LOAD_MS } from '../scenario/run.ts';
import type { Scenario } from '../scenario/scenario.ts';
import type { BrowserSource } from './browser-source.ts';
import { certificateWarnings, withCertificateAdvice } from './certificates.ts';
import { NodeHost } from './node-host.ts';

/** How long an app that has loaded may take to publish its scenarios. */
export const PUBLISH_MS = 10_000;
/** A dev server that finds new dependencies reloads the page, often more than once. */
const MOST_TRIES = 10;
/** Such a server may fail the import of the scenarios a moment before it reloads. */
const RELOAD_MS = 2000;
/** Of the errors of a load, these leave no page that could publish anything. */
const NO_PAGE = /net::ERR_(?!ABORTED)/;

const RELOADED = Symbol('reloaded');

/** The scenarios that an app publishes, read in a page of their own. */
export async function readPublished(source: BrowserSource, baseUrl: string): Promise<Scenario[]> {
  const page = await source.newPage();
  try {
    const driver = await (await NodeHost.attach(page, true)).driver(baseUrl);
    await openApp(driver, baseUrl, LOAD_MS).catch((error: unknown) => {
      if (NO_PAGE.test(messageOf(error)))
        throw new InputError(`The app’s scenarios cannot be listed: ${messageOf(error)}`);
      debugLog.add('load the app for its scenarios', error);
    });
    const { scenarios, problems } = readList(await listAcrossReloads(driver, baseUrl));
    if (problems.length > 0) throw new InputError(problems.join('; '));
    return scenarios;
  } finally {
    await source.closePage(page);
  }
}

async function listAcrossReloads(driver: BrowserDriver, baseUrl: string): Promise<unknown> {
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    if (!(await publishesWithin(PUBLISH_MS, driver.app))) {
      const message = `The app at ${baseUrl} publishes no scenarios. Name scenario files, or call startScenarios in it`;
      throw new InputError(withCertificateAdvice(message, certificateWarnings(driver)));
    }
    const list = await askForList(driver.app);
    if (list !== RELOADED) return list;
  }
  throw new InputError(
    `The app at ${baseUrl} reloaded ${MOST_TRIES} times while its scenarios were being listed. Try again when its server has settled`,
  );
}

async function askForList(app: AppLink): Promise<unknown> {
  if (!app.published) return RELOADED;
  let stopListening: (() => void) | undefined;
  const reloaded = new Promise<typeof RELOADED>((resolve) => {
    stopListening = app.changed.on(() => void (app.connected || resolve(RELOADED)));
  });
  try {
    // A reload also ends the question, with nothing.
    const answer = app.ask({ kind: 'list' }).result.then((list) => list ?? reloaded);
    const list = await within(LIST_MS, answer);
    if (list === undefined) throw new Error(`it gave no list in ${describeDuration(LIST_MS)}`);
    return list;
  } catch (error) {
    if (await within(RELOAD_MS, reloaded)) return RELOADED;
    throw new InputError(`The app’s scenarios did not load: ${messageOf(error)}`);
  } finally {
    stopListening?.();
  }
}
