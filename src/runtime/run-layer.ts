import type { EngineConfig } from '../network/engine-config.ts';
import type { Conditions } from '../rules/conditions.ts';
import { API_TYPES } from '../rules/http.ts';
import type { Match } from '../rules/match-schema.ts';
import type { Rule } from '../rules/rule.ts';
import type { Overlay } from '../scenario/driver.ts';
import type { Replay } from '../session/replay/replay.ts';

/** What the user has armed, beneath any run. */
export interface UserLayer {
  rules: readonly Rule[];
  conditions: Conditions;
  reachedConnections?: readonly Match[];
}

/** All that a run changes in its host's engine. */
export interface RunLayer {
  overlay?: Overlay;
  /** Answers in the network's place. */
  replay?: Replay;
  isRecorded?: boolean;
  /** Runs in each new document, ahead of its own scripts. */
  pageScript?: string;
}

/** The engine's configuration with a run's layer over the user's. A run's headers go only to `origins`, if given. */
export function combineLayers(
  user: UserLayer,
  { overlay, replay, isRecorded = false, pageScript }: RunLayer,
  origins?: readonly string[],
): Pick<
  EngineConfig,
  'rules' | 'conditions' | 'scopedHeaders' | 'upstream' | 'keepsBodies' | 'reachedConnections' | 'pageScript'
> {
  const { headers, ...conditions } = overlay?.conditions ?? {};
  return {
    rules: [...(overlay?.rules ?? []), ...user.rules],
    conditions: { ...user.conditions, ...conditions },
    scopedHeaders: [
      ...(overlay?.apiHeaders ? [{ ...overlay.apiHeaders, types: API_TYPES }] : []),
      ...(headers ? [{ headers, origins }] : []),
    ],
    reachedConnections: [...(overlay?.connections?.changed ?? []), ...(user.reachedConnections ?? [])],
    upstream: replay,
    keepsBodies: isRecorded,
    pageScript,
  };
}
