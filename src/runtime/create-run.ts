import { Run, type RunOptions } from '../scenario/run.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { SessionRecorder, type SessionSink } from '../session/recording/session-recorder.ts';
import type { Replay } from '../session/replay/replay.ts';
import type { BrowserDriver } from './browser-driver.ts';
import { settle } from './input/settle.ts';

export interface RunSetup extends Omit<RunOptions, 'isReplayed' | 'onStepEnd'> {
  /** Answers in the network's place. */
  replay?: Replay;
  /** If the scenario is the replayed session's own, the recorded times of its actions. */
  actionTimes?: number[];
  /** Takes a recording of the run. */
  sink?: SessionSink;
  /** Puts what the page has stored into that recording, for one that is to travel. */
  recordsStart?: boolean;
  /** Runs in each new document, ahead of its own scripts. */
  pageScript?: string;
}

/** A run that is ready to play. */
export interface RunHandle {
  run: Run;
  driver: BrowserDriver;
  /** Completes the recording, if there is one, and leaves the run where it stands. */
  stopRecording(): Promise<void>;
  /** Completes the recording and ends the run. What it holds is aborted, so that none of it reaches the server. */
  close(): Promise<void>;
}

/** How a host gives a fresh run to work that needs many, as a sweep does. */
export type RunFactory = (scenario: Scenario, setup: RunSetup) => Promise<RunHandle>;

/** The one way to set up a run where there is a debugger. */
export async function createRun(
  driver: BrowserDriver,
  scenario: Scenario,
  {
    replay: ownReplay,
    actionTimes,
    sink,
    recordsStart,
    pageScript,
    askSecret,
    onReady,
    beforeAction,
    afterAction,
    ...options
  }: RunSetup,
): Promise<RunHandle> {
  const replay = ownReplay ?? driver.host.replay;
  // The app's reset hook may call the API, and must already find the replay in place.
  await driver.changeLayer({ replay: ownReplay, isRecorded: sink !== undefined, pageScript });

  let recorder: SessionRecorder | undefined;
  const paced = actionTimes && replay?.pace;
  driver.playsRecording = paced !== undefined;
  const run: Run = new Run(scenario, driver, {
    ...options,
    isReplayed: replay !== undefined,
    askSecret: reachesServer(replay) ? askSecret : undefined,
    async onReady() {
      await onReady?.();
      replay?.rewind(actionTimes);
      // So that the first page already finds the fresh storage and clock.
      if (replay) await driver.changeLayer({});
      if (!sink) return;
      const { engine, connection, app } = driver.host;
      recorder = new SessionRecorder(engine, connection, app, sink);
      if (replay?.start) recorder.add({ ...replay.start, at: Date.now() });
      else if (recordsStart) await recorder.addStart();
    },
    async beforeAction(command) {
      if (paced) await paced.catchUp(run.signal).then(() => settle(driver.page.mainFrame()));
      await beforeAction?.(command);
      // A page gets messages while it loads. What was pushed after any other action must not overtake that.
      if (command.type === 'navigate') paced?.onAction();
      recorder?.add({ kind: 'action', at: Date.now() });
    },
    afterAction(command) {
      if (command.type !== 'navigate') paced?.onAction();
      afterAction?.(command);
    },
    onStepEnd: async () => paced?.catchUp(run.signal),
  });
  const stopRecording = async (): Promise<void> => recorder?.stop();
  return { run, driver, stopRecording, close: () => stopRecording().finally(() => run.end('abort')) };
}

/** Whether a run under this replay, or under none, can reach a real server. */
export function reachesServer(replay: Replay | undefined): boolean {
  return replay?.options.onMiss !== 'fail';
}
