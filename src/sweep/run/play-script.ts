import { messageOf } from '../../base/errors.ts';
import type { Held } from '../../network/held-requests.ts';
import type { Command } from '../../scenario/command-schema.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import { applyScript, type Script } from '../plan/script.ts';
import { type ObservedRun, observeRun, type SweepRunOptions, settleBefore } from './observed-run.ts';

export interface ScriptHooks<Result> {
  /** Both are called with the action's number: before the page has come to rest, and after. A result ends the run. */
  beforeRest?(observed: ObservedRun, action: number): Promise<Result | undefined>;
  beforeAction?(observed: ObservedRun, action: number, command: Command): Promise<Result | undefined>;
  /** Whenever a request is sent, held or answered. */
  onTraffic?(observed: ObservedRun): void;
  finish(observed: ObservedRun): Promise<Result>;
}

/** A run that did not get to its fault, with the reason. */
export interface Missed {
  missed: string;
}

/** Plays the scenario as far as the script goes, with the page at rest before each action. Its own waits are left out. */
export function playScript<Result>(
  scenario: Scenario,
  script: Script,
  options: SweepRunOptions,
  hooks: ScriptHooks<Result>,
): Promise<Result | Missed> {
  const played = applyScript(scenario, { ...script, after: [], last: [] }, { name: 'under the fault' });
  return observeRun<Result | Missed>(played, { ...options, isClean: false }, (observed) => {
    const { run, observer } = observed;
    let early: Promise<Result | undefined> | undefined;
    const prepare = async (command: Command): Promise<Result | undefined> => {
      const action = observer.log.actions.length + 1;
      if (action === 1 && command.type === 'navigate') return undefined;
      const result = await hooks.beforeRest?.(observed, action);
      if (result) return result;
      await settleBefore(command, observed);
      return hooks.beforeAction?.(observed, action, command);
    };
    return {
      async beforeAction(command) {
        early = prepare(command);
        if (await early) run.halt();
        else await observer.resume();
      },
      async play() {
        const { traffic, pipeline } = observed.driver;
        const subscriptions = [traffic.events, pipeline.held.added].map((events) =>
          events.on(() => hooks.onTraffic?.(observed)),
        );
        try {
          const failure = await run.playThrough().then(() => undefined, messageOf);
          options.signal.throwIfAborted();
          // It rejects if the page could not be seen, which the scenario has taken for a failure of its own.
          return (await early) ?? (failure ? { missed: failure } : await hooks.finish(observed));
        } finally {
          for (const stop of subscriptions) stop();
        }
      },
    };
  });
}

/** What a rule of the script holds now. */
export function heldBy(rule: string, { run, driver }: ObservedRun): Held[] {
  const id = run.overlay.engineIdOf(rule);
  return driver.pipeline.held.list().filter((held) => held.rule.id === id);
}

export function hitsOf(rule: string, { run, driver }: Pick<ObservedRun, 'run' | 'driver'>): number {
  return driver.pipeline.rules.counters()[run.overlay.engineIdOf(rule) ?? '']?.hits ?? 0;
}
