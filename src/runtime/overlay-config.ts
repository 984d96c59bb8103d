import type { EngineConfig } from '../network/engine.ts';
import type { Conditions } from '../rules/conditions.ts';
import { API_TYPES } from '../rules/http.ts';
import type { Rule } from '../rules/rule.ts';
import type { Overlay } from '../scenario/driver.ts';

/** The user's rules and conditions with a run's laid over them. A run's headers go only to `origins`, if given. */
export function withOverlay(
  base: { rules: readonly Rule[]; conditions: Conditions },
  overlay: Overlay | undefined,
  origins?: readonly string[],
): Pick<EngineConfig, 'rules' | 'conditions' | 'scopedHeaders'> {
  const { headers, ...conditions } = overlay?.conditions ?? {};
  return {
    rules: [...(overlay?.rules ?? []), ...base.rules],
    conditions: { ...base.conditions, ...conditions },
    scopedHeaders: [
      ...(overlay?.apiHeaders ? [{ ...overlay.apiHeaders, types: API_TYPES }] : []),
      ...(headers ? [{ headers, origins }] : []),
    ],
  };
}
