import { describeSignal } from '../scenario/journal.ts';
import { describeCommand } from './group-steps.ts';
import { failureOf, startOf } from './har-entry.ts';
import type { Session, SessionEvent } from './session.ts';

export interface Moment {
  /** As in `entries 3`: where in the session it is. */
  key: string;
  /** Epoch milliseconds. */
  at: number;
  kind: string;
  text: string;
  failed?: boolean;
}

const FAULT_COMMANDS = ['arm', 'disarm', 'release', 'conditions'];
const LINE_LENGTH = 300;

/** Everything in a session, in time order, a line each. */
export function timelineOf({ entries, events, site }: Session): Moment[] {
  const requests = entries.map((entry, index): Moment => {
    const { request, response } = entry;
    const failure = failureOf(entry);
    const url = request.url.startsWith(`${site}/`) ? request.url.slice(site?.length) : request.url;
    const text = `${request.method} ${url.slice(0, LINE_LENGTH)} ${response.status > 0 ? response.status : failure}`;
    return {
      key: `entries ${index}`,
      at: startOf(entry),
      kind: 'request',
      text,
      failed: response.status <= 0 || response.status >= 400,
    };
  });
  const others = events.map(
    (event, index): Moment => ({
      key: `events ${index}`,
      at: event.at,
      failed: event.kind === 'error',
      ...describeEvent(event),
    }),
  );
  return [...others, ...requests].sort((one, other) => one.at - other.at);
}

function describeEvent(event: SessionEvent): { kind: string; text: string } {
  switch (event.kind) {
    case 'command':
      return {
        kind: FAULT_COMMANDS.includes(event.command.type) ? 'fault' : 'action',
        text: describeCommand(event.command),
      };
    case 'held':
      return { kind: 'fault', text: `Held ${event.request.slice(0, LINE_LENGTH)}` };
    case 'signal':
      return { kind: 'signal', text: describeSignal(event) };
    case 'error':
      return { kind: 'error', text: (event.text.split('\n')[0] ?? '').slice(0, LINE_LENGTH) };
  }
}
