import { InputError, messageOf } from '../base/errors.ts';
import { fromProgramValue, toProgramValue } from '../base/program-values.ts';
import { parseRule, type RuleInput } from '../rules/rule.ts';
import { warningsOf } from '../runtime/play-for-report.ts';
import type { Capture } from '../scenario/driver.ts';
import { parseScenario } from '../scenario/parse-scenario.ts';
import type { Variables } from '../scenario/references.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { type BrowserOptions, BrowserSource, parseHttpUrl, requireServer } from './browser-source.ts';
import { withCallerStack } from './caller-stack.ts';
import { addCertificateAdvice, certificateWarnings } from './certificates.ts';
import { createRunOnPage } from './page-run.ts';
import { plainText } from './plain-text.ts';
import { readPublished } from './published.ts';
import type { AnyPage } from './session-port.ts';

export interface PlayOptions extends BrowserOptions {
  /** What relative URLs are relative to. */
  baseUrl?: string;
  /** A Puppeteer or Playwright page to play in. Without one, a browser is started and closed again. */
  page?: AnyPage;
  /** The last step to play. */
  until?: string;
  /** Armed beneath the scenario's own. */
  rules?: RuleInput[];
  variables?: Variables;
  /** Those that `include` can name. */
  scenarios?: Scenario[];
  /** Called at the last step, while its faults are still armed and its requests held. */
  atLastStep?(): unknown;
  onCapture?(capture: Capture): void;
  /** Told of each fault that did not act, and each rule that never fired. By default they go to `console.warn`. */
  onWarning?(warning: string): void;
}

/** Plays a scenario and gives its variables. Rejects with a `ScenarioError` if a step fails. */
export const play: (scenario: Scenario, options?: PlayOptions) => Promise<Variables> =
  withCallerStack(playAndClose);

async function playAndClose(scenario: Scenario, options: PlayOptions = {}): Promise<Variables> {
  if (options.page) refuseBrowserOptions(options);
  const checked = parseScenario(fromProgramValue(scenario));
  const library = fromProgramValue(options.scenarios ?? []).map(parseScenario);
  const rules = fromProgramValue(options.rules ?? []).map(parseRule);
  const baseUrl = options.baseUrl && parseHttpUrl(options.baseUrl).href;
  const playIn = async (page: AnyPage): Promise<Variables> => {
    const { onWarning = printWarning } = options;
    const handle = await createRunOnPage(page, checked, {
      baseUrl,
      rules,
      library,
      variables: fromProgramValue(options.variables),
      onCapture: options.onCapture,
    });
    let failure = '';
    try {
      await handle.run.playThrough(options.until);
      await options.atLastStep?.();
      return toProgramValue(handle.run.variables);
    } catch (error) {
      failure = messageOf(error);
      throw error;
    } finally {
      const warnings = await warningsOf(handle).finally(handle.close);
      const untrusted = options.page ? [] : certificateWarnings(handle.driver, failure);
      for (const warning of [...warnings, ...untrusted]) onWarning(warning);
    }
  };
  return options.page
    ? playIn(options.page)
    : inOwnBrowser(options, async (source) => playIn(await source.newPage()));
}

/** The scenarios that an app publishes. */
export async function publishedScenarios(address: string, options: BrowserOptions = {}): Promise<Scenario[]> {
  const baseUrl = parseHttpUrl(address).href;
  await requireServer(baseUrl);
  return toProgramValue(
    await inOwnBrowser({ ...options, baseUrl }, (source) => readPublished(source, baseUrl)),
  );
}

function refuseBrowserOptions({ storageState, insecure, browserArgs }: BrowserOptions): void {
  const given = Object.entries({ storageState, insecure, browserArgs: browserArgs?.length });
  const [name] = given.find(([, value]) => value) ?? [];
  if (name) throw new InputError(`"${name}" is for a browser that Faultline starts, not for your own page`);
}

function printWarning(warning: string): void {
  console.warn(`Faultline: ${plainText(warning)}`);
}

/** @internal */
export async function inOwnBrowser<Result>(
  options: BrowserOptions & Pick<PlayOptions, 'baseUrl' | 'onWarning'>,
  work: (source: BrowserSource) => Promise<Result>,
): Promise<Result> {
  const source = await BrowserSource.open(options);
  try {
    for (const warning of source.warnings) (options.onWarning ?? printWarning)(warning);
    return await work(source);
  } catch (error) {
    if (error instanceof Error) addCertificateAdvice(error);
    throw error;
  } finally {
    await source.close();
  }
}
