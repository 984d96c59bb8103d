import { existsSync, statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Countdown } from '../../base/countdown.ts';
import { InputError } from '../../base/errors.ts';
import { fromProgramValue } from '../../base/program-values.ts';
import { unlessAborted, until } from '../../base/until.ts';
import type { Published } from '../../scenario/library.ts';
import { parseScenario } from '../../scenario/parse-scenario.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import type { Session } from '../../session/session.ts';
import { toScenario } from '../../session/to-scenario.ts';
import { includesUnknown } from '../choose-scenarios.ts';
import { openPath } from '../files.ts';
import type { NodeHost } from '../node-host.ts';
import type { ScenarioSource } from '../read-inputs.ts';

export interface FoundScenario extends ScenarioSource {
  /** Those that `include` can name. */
  library: Scenario[];
  /** Where the app was loaded to be asked. It may have moved on by itself since, as to its login page. */
  startUrl?: string;
}

interface AppContext {
  host: NodeHost;
  baseUrl: string | undefined;
  timeLimit: AbortSignal;
}

/** Reads what `play` was given. The app is loaded if only it can have the scenario, or one that it includes. */
export async function findScenario(
  source: Scenario | string | URL,
  others: unknown[],
  context: AppContext,
): Promise<FoundScenario> {
  const given = others.map(parseScenario);
  if (typeof source === 'string' && !isFile(source)) return findByName(source, given, context);
  const found: ScenarioSource =
    typeof source === 'string' || source instanceof URL
      ? await readScenarioFile(source)
      : { scenario: parseScenario(fromProgramValue(source)) };
  const { baseUrl } = context;
  const app =
    baseUrl && includesUnknown([found.scenario, ...given]) ? await askApp(baseUrl, context) : undefined;
  return { ...found, library: [...given, ...(app?.scenarios ?? [])], startUrl: app?.startUrl };
}

export async function readSessionFile(file: string | URL): Promise<Session> {
  const opened = await openPath(pathOf(file));
  if (opened.kind === 'session') return opened.session;
  throw new InputError(`${file}: replay takes a session or a HAR, and this is a ${opened.kind} file`);
}

async function readScenarioFile(file: string | URL): Promise<ScenarioSource> {
  const opened = await openPath(pathOf(file));
  if (opened.kind === 'rules')
    throw new InputError(
      `${file}: play takes a scenario or a session, and these are rules. Pass them to arm`,
    );
  if (opened.kind === 'scenario') return { scenario: opened.scenario, omissions: opened.omissions };
  const { scenario, actionTimes } = toScenario(opened.session);
  return { scenario, actionTimes, session: opened.session };
}

async function findByName(name: string, given: Scenario[], context: AppContext): Promise<FoundScenario> {
  if (!context.baseUrl)
    throw new InputError(`To find "${name}" among the app’s scenarios, set baseURL or open the app first`);
  const { scenarios, problems, startUrl } = await askApp(context.baseUrl, context);
  const library = [...given, ...scenarios];
  const scenario = library.find((each) => each.name === name);
  if (scenario) return { scenario, library, startUrl };
  const names = library.map((each) => each.name).join(', ') || 'none';
  throw new InputError(
    [`The app publishes no scenario "${name}". There are: ${names}`, ...problems].join('. '),
  );
}

async function askApp(
  url: string,
  { host, timeLimit }: AppContext,
): Promise<Published & Pick<FoundScenario, 'startUrl'>> {
  const driver = await host.driver(url);
  const { app } = driver;
  const countdown = new Countdown(Infinity, timeLimit);
  const { signal } = countdown;
  try {
    countdown.awaiting(`${url} to load`);
    // An app that is open already has yet to answer the first greeting.
    await driver.flush();
    const loads = !app.published;
    if (loads)
      await unlessAborted(
        driver.navigate({ type: 'navigate', url }, { timeout: countdown.ms, signal }),
        signal,
      );
    countdown.awaiting(`the app at ${url} to publish its scenarios, by calling startScenarios`);
    for (;;) {
      const announced = await until(() => app.published, app.changed, signal);
      const published = await unlessAborted(app.scenarios(), signal);
      // A dev server may reload the page meanwhile, and the list is then empty.
      if (app.published === announced) return { ...published, startUrl: loads ? url : undefined };
    }
  } finally {
    countdown.stop();
  }
}

/** A missing file is told from a scenario's name by its ending. */
function isFile(name: string): boolean {
  return /\.(jsonc?|har)$/i.test(name) || (existsSync(name) && statSync(name).isFile());
}

function pathOf(file: string | URL): string {
  if (file instanceof URL) return fileURLToPath(file);
  if (typeof file !== 'string') throw new InputError('A session is given as the path of its file');
  return file;
}
