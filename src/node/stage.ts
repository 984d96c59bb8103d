import { InputError } from '../base/errors.ts';
import { until } from '../base/until.ts';
import type { Rule } from '../rules/rule.ts';
import type { BrowserDriver } from '../runtime/browser-driver.ts';
import { allCommands, type Published } from '../scenario/library.ts';
import { Run, type RunOptions } from '../scenario/run.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { SessionRecorder, type SessionSink } from '../session/recording/session-recorder.ts';
import type { Replay } from '../session/replay/replay.ts';
import { NodeHost } from './node-host.ts';
import { askSecret } from './secrets.ts';
import type { AnyPage } from './session-port.ts';

export interface StageOptions extends RunOptions {
  baseUrl?: string;
  /** Armed beneath the scenario's own. */
  rules?: readonly Rule[];
  /** The app publishes it, and so has a reset hook to run first. */
  isPublished?: boolean;
  /** Answers in the network's place. */
  replay?: Replay;
  /** Takes a recording of the run, which `Stage.stopRecording` completes. */
  sink?: SessionSink;
}

/** A run that is ready to play, with all that it stands on. */
export interface Stage {
  run: Run;
  host: NodeHost;
  driver: BrowserDriver;
  stopRecording(): Promise<void>;
}

const LOAD_MS = 30_000;
const PUBLISH_MS = 10_000;
/** An app that registers components may well publish no scenarios. */
const MAYBE_PUBLISH_MS = 500;

export async function setStage(
  page: AnyPage,
  scenario: Scenario,
  { baseUrl, rules = [], isPublished, replay, sink, ...options }: StageOptions,
): Promise<Stage> {
  const host = await NodeHost.attach(page, true);
  const driver = await host.driver(baseUrl);
  const { engine } = host;
  await engine.configure({ upstream: replay, keepsBodies: sink !== undefined });
  const needsServer = replay?.options.onMiss !== 'fail';
  // The reset hook is in the app, so the app has to be loaded for it. A scenario that needs no SDK is spared that load.
  const usesSdk = allCommands(scenario, options.library ?? []).some(
    ({ type }) => type === 'call' || type === 'waitForSignal',
  );
  if (baseUrl && needsServer && (isPublished || usesSdk))
    await loadApp(driver, baseUrl, isPublished ? PUBLISH_MS : MAYBE_PUBLISH_MS).catch(() => undefined);
  let recorder: SessionRecorder | undefined;
  const onReady = async (): Promise<void> => {
    await host.set({ rules });
    replay?.rewind();
    if (sink) recorder = new SessionRecorder(engine, driver.port, driver.app, sink);
    await options.onReady?.();
  };
  const run = new Run(scenario, driver, {
    ...options,
    onReady,
    isReplayed: replay !== undefined,
    askSecret: needsServer ? askSecret : undefined,
  });
  return { run, host, driver, stopRecording: async () => recorder?.stop() };
}

export async function readPublishedBy(page: AnyPage, baseUrl: string): Promise<Published> {
  const host = await NodeHost.attach(page, true);
  const driver = await host.driver(baseUrl);
  await loadApp(driver, baseUrl, PUBLISH_MS).catch(() => {
    throw new InputError(
      `The app at ${baseUrl} publishes no scenarios. Name scenario files, or call startScenarios in it`,
    );
  });
  return driver.app.scenarios();
}

async function loadApp(driver: BrowserDriver, url: string, patienceMs: number): Promise<void> {
  const { app } = driver;
  if (!app.published)
    await driver.navigate(
      { type: 'navigate', url },
      { timeout: LOAD_MS, signal: AbortSignal.timeout(LOAD_MS) },
    );
  await until(() => app.published, app.changed, AbortSignal.timeout(patienceMs));
}
