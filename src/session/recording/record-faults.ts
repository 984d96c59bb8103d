import type { Engine } from '../../network/engine.ts';
import { behaviourOf } from '../../rules/identity.ts';
import type { Rule } from '../../rules/rule.ts';
import type { CommandData } from '../../scenario/scenario.ts';
import { matchCall } from '../derive-waits.ts';
import type { SessionEvent } from '../session.ts';

const NO_CONDITIONS = {
  offline: false,
  throttling: null,
  userAgent: '',
  headers: {},
  cacheDisabled: false,
  bypassServiceWorker: false,
};

/** Reports what is armed, held and released, as the commands that would do the same. Returns the function that stops it. */
export function recordFaults(engine: Engine, add: (event: SessionEvent) => void): () => void {
  const { rules, held } = engine.pipeline;
  const addCommand = (command: CommandData): void => add({ kind: 'command', at: Date.now(), command });
  let armed = new Map<string, Rule>();
  let conditions = {};

  const compare = (): void => {
    const now = new Map(rules.enabled.map((rule) => [rule.id, rule]));
    for (const id of armed.keys()) if (!now.has(id)) addCommand({ type: 'disarm', id });
    for (const [id, rule] of now) {
      const [before, { match, when, action }] = [armed.get(id), rule];
      if (!before || behaviourOf(before) !== behaviourOf(rule))
        addCommand({ type: 'arm', id, match, action, ...(when && { when }) });
    }
    armed = now;

    const wanted = engine.config.conditions;
    if (JSON.stringify(wanted) === JSON.stringify(conditions)) return;
    const lifted = Object.entries(NO_CONDITIONS).filter(([name]) => name in conditions);
    addCommand({ type: 'conditions', ...Object.fromEntries(lifted), ...wanted });
    conditions = wanted;
  };
  compare();

  const subscriptions = [
    engine.configured.on(compare),
    held.added.on(({ rule, request, since }) =>
      add({ kind: 'held', at: since, rule: rule.id, request: `${request.method} ${request.url}` }),
    ),
    held.released.on(({ held: { rule, request }, outcome }) => {
      // Disarming releases by itself.
      if (rules.isActive(rule))
        addCommand({
          type: 'release',
          rule: rule.id,
          match: matchCall(request),
          count: 1,
          ...(outcome && { with: outcome }),
        });
    }),
  ];
  return () => {
    for (const stop of subscriptions) stop();
  };
}
