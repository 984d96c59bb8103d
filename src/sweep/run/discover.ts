import type { Endpoint } from '../../rules/endpoints/endpoint.ts';
import type { RunFactory } from '../../runtime/create-run.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import { MemorySink } from '../../session/recording/session-recorder.ts';
import { Replay } from '../../session/replay/replay.ts';
import type { Session } from '../../session/session.ts';
import { CleanRuns } from '../observe/clean-runs.ts';
import { findEndpoints } from '../plan/find-endpoints.ts';
import { playCleanRun } from './clean-run.ts';

/** What a sweep starts from. */
export interface Discovery {
  /** With its includes written in. */
  scenario: Scenario;
  endpoints: Endpoint[];
  recording: Session;
  clean: CleanRuns;
}

/** Makes the one run that always reaches the server. It finds the endpoints and records their answers. */
export async function discover(
  createRun: RunFactory,
  scenario: Scenario,
  site: string | undefined,
  signal: AbortSignal,
): Promise<Discovery> {
  const [sink, clean] = [new MemorySink(), new CleanRuns()];
  await playCleanRun(scenario, clean, { createRun, sink, signal });
  const recording = sink.toSession({ name: scenario.name, site });
  return { scenario, recording, clean, endpoints: findEndpoints(recording) };
}

/** What answers for the API in a run that is not live. */
export function replayOf({ recording }: Discovery): Replay {
  return new Replay(recording, recording.site, { scope: 'api', speed: 'instant', onMiss: 'fail' });
}
