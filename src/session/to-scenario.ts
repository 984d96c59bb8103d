import { actsOnApp } from '../scenario/commands/run-command.ts';
import { type CommandData, type Scenario, scenarioOf } from '../scenario/scenario.ts';
import { type DerivedWait, deriveWaits, outcomesOf } from './derive-waits.ts';
import type { Offer } from './expectations.ts';
import { firstPage } from './formats/har-file.ts';
import { endsStep, groupIntoSteps } from './group-steps.ts';
import { startOf } from './har-entry.ts';
import { type EventOf, eventsOf, type Session } from './session.ts';

export interface SessionSteps {
  scenario: Scenario;
  offers: Offer[];
  /** When each of its commands that acts on the app was recorded. */
  actionTimes: number[];
}

/** With `asInput`, a recorded call becomes the click or key that made it, for tools that know no components. */
export function toScenario(session: Session, { asInput = false } = {}): SessionSteps {
  if (session.scenario)
    return {
      scenario: session.scenario,
      offers: [],
      actionTimes: eventsOf(session, 'action').map(({ at }) => at),
    };
  const actions = actionsOf(session).flatMap(({ at, until = at, command, input }) =>
    (input && (asInput || command.type !== 'call') ? input : [command]).map((each) => ({
      at,
      // A replay types without pauses, so what an earlier key led to may not happen again.
      endedAt: until,
      command: relativeTo(session.site, each),
    })),
  );
  const outcomes = outcomesOf(session);

  const checks = new Map<CommandData, DerivedWait['check']>();
  let next = 0;
  const waitsAfter = (command: CommandData, index: number): CommandData[] => {
    const [since = 0, until = Infinity] = [actions[index]?.endedAt, actions[index + 1]?.at];
    // A key's parts share a moment, and what it led to belongs after the last.
    if (command.type === 'keyDown' || actions[index + 1]?.command.type === 'keyUp') return [];
    const from = next;
    while ((outcomes[next]?.at ?? Infinity) < until) next++;
    if (!endsStep(command) && command.type !== 'change' && command.type !== 'typeText') return [];
    const waits = deriveWaits(
      since,
      outcomes.slice(from, next).filter(({ at }) => at >= since),
    );
    for (const { command: wait, check } of waits) checks.set(wait, check);
    return waits.map((wait) => wait.command);
  };
  const steps = groupIntoSteps(
    actions.map(({ command }) => command),
    waitsAfter,
  );
  const offers = steps.flatMap((each, step) =>
    each.do.flatMap((wait, command) => {
      const check = checks.get(wait);
      return check ? { ...check, step, command } : [];
    }),
  );
  const actionTimes = actions.filter(({ command }) => actsOnApp(command)).map(({ at }) => at);
  return { scenario: scenarioOf(session.name, steps), offers, actionTimes };
}

/** Another tool's HAR has no actions, but it does tell which page was opened. */
function actionsOf({ events, entries }: Session): EventOf<'command'>[] {
  const actions = withDialogsAhead(eventsOf({ events }, 'command'));
  const [first] = entries;
  return actions.length > 0
    ? actions
    : [
        {
          kind: 'command',
          at: first ? startOf(first) : 0,
          command: { type: 'navigate', url: firstPage(entries) ?? '/' },
        },
      ];
}

/** A dialog is recorded when it has been answered, and its answer has to be planned before the action that opened it. */
function withDialogsAhead(events: EventOf<'command'>[]): EventOf<'command'>[] {
  const ordered: EventOf<'command'>[] = [];
  for (const event of events) {
    const place =
      event.command.type === 'dialog' ? ordered.findLastIndex(({ command }) => actsOnApp(command)) : -1;
    const cause = ordered[place];
    if (cause) ordered.splice(place, 0, { ...event, at: cause.at });
    else ordered.push(event);
  }
  return ordered;
}

/** So that the scenario also plays where the app has another origin. */
function relativeTo(site: string | undefined, command: CommandData): CommandData {
  if (
    command.type === 'navigate' &&
    typeof command.url === 'string' &&
    command.url.startsWith(`${site}/`) &&
    !command.url.startsWith(`${site}//`)
  ) {
    return { ...command, url: command.url.slice(site?.length) };
  }
  if (
    command.type !== 'arm' ||
    !('origin' in command.match) ||
    command.match.origin !== site ||
    !command.match.path
  )
    return command;
  const { origin: _, ...match } = command.match;
  return { ...command, match };
}
