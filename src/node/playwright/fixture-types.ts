import type { Variables } from '../../scenario/references.ts';
import type { Scenario } from '../../scenario/scenario.ts';

export interface PlayOptions {
  /** The last step to play. */
  until?: string;
  /** Replace the scenario's own first values. */
  variables?: Variables;
  /** Those that `include` can name. Any other name is looked for among those that the app publishes. */
  scenarios?: Scenario[];
  /** Plays a session's steps against the real server, and not against its recorded answers. */
  live?: boolean;
}

export interface ReplayOptions {
  /** `api` leaves the app's pages and files to its server. `all` by default. */
  scope?: 'all' | 'api';
  /** `instant` by default. */
  speed?: 'instant' | 'recorded';
  /** What a request gets that the session has no answer for: a network error by default, or the real server. */
  onMiss?: 'fail' | 'pass';
}
