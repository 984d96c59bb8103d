import { logFailure } from '../../base/debug-log.ts';
import { TARGET_GONE } from '../../network/protocol.ts';
import type { RunFactory, RunHandle, RunSetup } from '../../runtime/create-run.ts';
import { findElements, frameOf } from '../../runtime/find-elements.ts';
import type { Command } from '../../scenario/command-schema.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import { DEFAULT_WAIT_MS } from '../../scenario/waits.ts';
import type { NetworkOptions } from '../observe/network-activity.ts';
import type { PageException } from '../observe/observations.ts';
import { PageObserver } from '../observe/page-observer.ts';
import type { ProbeLaunch } from '../observe/probe/wire.ts';
import { probeScript } from '../observe/probes.ts';
import { watchExceptions } from '../observe/watch-exceptions.ts';

/** What a host gives a sweep. */
export interface SweepHost {
  createRun: RunFactory;
  /** `observe/probe/main.ts` as one script. */
  probeSource: string;
  /** All runs share one profile's storage. Those that are replayed then get a copy of what the first one found. */
  sharesStorage?: boolean;
}

export interface RunOptions
  extends Omit<NetworkOptions, 'isLive'>,
    ProbeLaunch,
    Pick<RunSetup, 'replay' | 'sink'> {
  host: SweepHost;
}

/** What differs between runs is left to whoever plays one. */
export type SweepRunOptions = Omit<RunOptions, 'isClean'>;

export interface ObservedRun extends RunHandle {
  observer: PageObserver;
  exceptions(): PageException[];
}

export interface Player<Result> extends Pick<RunSetup, 'beforeAction' | 'afterAction'> {
  play(): Promise<Result>;
}

/** Any number would do. A run that reaches the server has none, since ids made from it would repeat there. */
const SEED = 1;

/** Sets up one run of a sweep, has it played, and closes it. */
export async function observeRun<Result>(
  scenario: Scenario,
  { host, replay, sink, ignored, seed = SEED, aheadMs, ...options }: RunOptions,
  playerFor: (run: ObservedRun) => Player<Result>,
): Promise<Result> {
  options.signal.throwIfAborted();
  const pageScript = probeScript(host.probeSource, { ignored, aheadMs, seed: replay && seed });
  let watch: ReturnType<typeof watchExceptions> | undefined;
  const handle: RunHandle = await host.createRun(scenario, {
    ...{ replay, sink },
    recordsStart: host.sharesStorage,
    pageScript,
    onReady() {
      watch = watchExceptions(handle.driver.port);
    },
    async beforeAction(command) {
      await player.beforeAction?.(command);
      observer.log.addAction(command);
    },
    afterAction: (command) => player.afterAction?.(command),
  });
  const observer = new PageObserver(handle.driver, pageScript, { ...options, isLive: !replay });
  const player = playerFor({ ...handle, observer, exceptions: () => watch?.list() ?? [] });
  const halt = (): void => handle.run.halt();
  options.signal.addEventListener('abort', halt);
  try {
    options.signal.throwIfAborted();
    return await player.play();
  } finally {
    options.signal.removeEventListener('abort', halt);
    watch?.stop();
    observer.stop();
    if (host.sharesStorage) await observer.dropTimers();
    await handle.close().catch(logFailure('close a run of a sweep'));
  }
}

/**
 * Lets the page come to rest before an action, so that all runs can be compared at the same points. The action's
 * element may be a long timer away, and what happens until then belongs to the action before.
 */
export async function settleBefore(
  command: Command,
  { observer, driver, run }: ObservedRun,
  isInterrupted: () => boolean = () => false,
): Promise<void> {
  const end = observer.now + (command.timeout ?? run.scenario.timeout ?? DEFAULT_WAIT_MS);
  const lacksElement = async (): Promise<boolean> => {
    if (!('selectors' in command) || !command.selectors) return false;
    const frame = frameOf(driver.page, command);
    const found =
      frame &&
      (await findElements(frame, command.selectors).catch(logFailure('search for an element', TARGET_GONE)));
    for (const element of found ?? []) void element.dispose();
    return found?.length === 0;
  };
  do await observer.settle();
  while (!isInterrupted() && observer.now < end && (await lacksElement()));
}
