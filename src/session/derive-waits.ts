import { endpointsOf, matchOf, toCall } from '../rules/endpoints/endpoint.ts';
import { foldIds } from '../rules/endpoints/id-folder.ts';
import { operationOf } from '../rules/endpoints/operations.ts';
import type { HttpRequest } from '../rules/http.ts';
import type { Match } from '../rules/match-schema.ts';
import { isSocketIo } from '../rules/messages/socket-io.ts';
import { describeSignal } from '../scenario/journal.ts';
import type { CommandData } from '../scenario/scenario.ts';
import type { HarEntry } from './har.ts';
import { endOf, failureOf, isApiCall, requestOf, startOf } from './har-entry.ts';
import { isConnection } from './recorded-messages.ts';
import { isFresh } from './replay/fresh-values.ts';
import { longPollsIn, timedPollsIn } from './replay/polls.ts';
import { arrivalOf } from './replay/writes.ts';
import type { EventOf, Session } from './session.ts';

/** A wait, and the check that it can be turned into. */
export interface DerivedWait {
  command: CommandData;
  check?: { label: string; field: string; toEqual: unknown };
}

type Awaitable = { at: number } & ({ kind: 'response'; entry: HarEntry } | EventOf<'signal' | 'held'>);
/** A dialog or a popup ends a pause, in which the app was waiting for the user. */
export type Outcome = Awaitable | { kind: 'pause'; at: number };

/** What comes after a longer silence is a timer's doing, such as polling, and a replay need not wait for it. */
const CHAIN_GAP_MS = 1000;
const MOST_OF_A_KIND = 5;
const DEFAULT_TIMEOUT_MS = 5000;

/** The request's endpoint, on whichever server the steps are played. */
export function matchCall(request: HttpRequest): Match {
  const [endpoint] = endpointsOf(toCall(request));
  return matchOf({ ...endpoint, path: foldIds(endpoint.path), origin: undefined });
}

/** All that an action can have led to, in order. How often a page polls differs from run to run. */
export function outcomesOf({ entries, events }: Session): Outcome[] {
  const polls = new Set([...longPollsIn(entries), ...timedPollsIn(entries)]);
  const responses = entries
    .filter((entry) => isApiCall(entry) && !polls.has(entry) && !isSocketIo(entry.request.url))
    .map(
      (entry): Outcome => ({
        kind: 'response',
        at: isConnection(entry) ? arrivalOf(entry) + 1 : endOf(entry),
        entry,
      }),
    );
  const others = events.flatMap((event): Outcome[] => {
    if (event.kind === 'held' || event.kind === 'signal') return [event];
    const isDialog = event.kind === 'command' && event.command.type === 'dialog';
    return (event.kind === 'popup' ? event.effects : isDialog ? [event] : []).map(({ at }) => ({
      kind: 'pause',
      at,
    }));
  });
  return [...responses, ...others].sort((one, other) => one.at - other.at);
}

/** Waits for what a command at `since` led to, given all that came before the next command. */
export function deriveWaits(since: number, outcomes: Outcome[]): DerivedWait[] {
  let latest = since;
  const chain = outcomes.filter((outcome): outcome is Awaitable => {
    if (outcome.kind === 'pause') {
      latest = Math.max(latest, outcome.at);
      return false;
    }
    const began = outcome.kind === 'response' ? startOf(outcome.entry) : outcome.at;
    if (began - latest > CHAIN_GAP_MS) return false;
    // A request from before counts only if it was a release that ended it, and it may not come at all otherwise.
    if (
      began < since &&
      !(
        outcome.kind === 'response' &&
        outcome.entry._faultline?.faults.some((fault) => fault.startsWith('Hold'))
      )
    )
      return false;
    latest = Math.max(latest, outcome.at);
    return true;
  });
  // Of each signal the last is kept, since that is the state in which the app came to rest.
  const lastOfEach = new Map(
    chain.map((outcome, index) => [
      outcome.kind === 'signal' ? `${outcome.component} ${outcome.name}` : index,
      outcome,
    ]),
  );
  const kept = [...lastOfEach.values()].filter(
    (outcome) => outcome.kind !== 'response' || !failureOf(outcome.entry),
  );
  return ['held', 'response', 'signal']
    .flatMap((kind) => kept.filter((outcome) => outcome.kind === kind).slice(-MOST_OF_A_KIND))
    .sort((one, other) => one.at - other.at)
    .map((outcome) => {
      const wait = waitFor(outcome);
      const timeout = Math.ceil((outcome.at - since) / 1000) * 2000;
      return timeout > DEFAULT_TIMEOUT_MS ? { ...wait, command: { ...wait.command, timeout } } : wait;
    });
}

function waitFor(outcome: Awaitable): DerivedWait {
  if (outcome.kind === 'held') return { command: { type: 'waitForHeld', rule: outcome.rule } };
  if (outcome.kind === 'response') {
    const { request, response } = outcome.entry;
    const match = matchCall(requestOf(outcome.entry));
    const label = `${request.method} ${operationOf(match) ?? match.path} answers ${response.status}`;
    return {
      command: { type: 'waitForResponse', match },
      check: { label, field: 'status', toEqual: response.status },
    };
  }
  const { component, name, payload } = outcome;
  // Not which instance it was, since another server's rows have other ids.
  const selector = lasting(outcome.selector);
  const label = describeSignal({ component, name, selector });
  const check =
    payload === undefined
      ? { label, field: 'selector', toEqual: outcome.selector }
      : { label: `${label} has this payload`, field: 'payload', toEqual: payload };
  return {
    command: {
      type: 'waitForSignal',
      component,
      name,
      ...(selector && { selector }),
    },
    check,
  };
}

/** Less the ids and times that will differ in the next run. */
function lasting<Fields extends object>(fields: Fields): Fields | undefined {
  const entries = Object.entries(fields).filter(([, value]) => !isFresh(value));
  return entries.length > 0 ? (Object.fromEntries(entries) as Fields) : undefined;
}
