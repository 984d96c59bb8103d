import type { Scenario } from '../../scenario/scenario.ts';
import { MemorySink } from '../../session/recording/session-recorder.ts';
import { Replay } from '../../session/replay/replay.ts';
import type { Session } from '../../session/session.ts';
import { sawOnlyLogin } from '../judge/login-page.ts';
import type { CleanRun } from '../observe/observations.ts';
import { type FoundEndpoint, findEndpoints } from '../plan/find-endpoints.ts';
import { playCleanRun } from './clean-run.ts';
import type { RunOptions } from './observed-run.ts';

/** What a sweep starts from. */
export interface Discovery extends Pick<RunOptions, 'host' | 'ignored' | 'endless'> {
  /** Its address, if it is a crawled page. */
  page?: string;
  /** With its includes written in. */
  scenario: Scenario;
  endpoints: FoundEndpoint[];
  recording: Session;
  clean: CleanRun;
  /** The run never got past a login page. */
  isLoginOnly: boolean;
}

/** Makes the one run that always reaches the server. It finds the endpoints and records their answers. */
export async function discover(
  scenario: Scenario,
  { site, ...options }: Pick<RunOptions, 'host' | 'ignored' | 'signal'> & { site: string | undefined },
): Promise<Discovery> {
  const [sink, endless] = [new MemorySink(), new Set<string>()];
  const clean = await playCleanRun(scenario, { ...options, sink, endless });
  const recording = sink.toSession({ name: scenario.name, site });
  return {
    ...{ scenario, recording, clean, endless, host: options.host, ignored: options.ignored },
    endpoints: findEndpoints(recording, clean),
    isLoginOnly: sawOnlyLogin(clean),
  };
}

/** What answers for the API in a run that is not live. */
export function replayOf({ recording }: Discovery): Replay {
  return new Replay(recording, recording.site, { scope: 'api', speed: 'instant', onMiss: 'fail' });
}
