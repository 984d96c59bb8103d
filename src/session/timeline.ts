import { plural } from '../base/words.ts';
import { describeSignal } from '../scenario/journal.ts';
import { describeStored } from './describe-stored.ts';
import { describeCommand } from './group-steps.ts';
import type { HarEntry } from './har.ts';
import { failureOf, isUnanswered, startOf } from './har-entry.ts';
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
    const text = `${request.method} ${url.slice(0, LINE_LENGTH)} ${isUnanswered(entry) ? 'unanswered' : response.status > 0 ? response.status : failure}${messageCountOf(entry)}`;
    return {
      key: `entries ${index}`,
      at: startOf(entry),
      kind: 'request',
      text,
      failed: (response.status <= 0 && !isUnanswered(entry)) || response.status >= 400,
    };
  });
  const others = events.flatMap((event, index): Moment[] =>
    event.kind === 'action' || (event.kind === 'start' && !describeStored(event))
      ? []
      : [{ key: `events ${index}`, at: event.at, failed: event.kind === 'error', ...describeEvent(event) }],
  );
  return [...others, ...requests].sort((one, other) => one.at - other.at);
}

function messageCountOf({ _webSocketMessages, _eventSourceMessages, _faultlineStream }: HarEntry): string {
  const messages = _webSocketMessages ?? _eventSourceMessages ?? _faultlineStream?.chunks;
  return messages ? `, ${plural(messages.length, 'message')}` : '';
}

function describeEvent(event: Exclude<SessionEvent, { kind: 'action' }>): { kind: string; text: string } {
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
    case 'start':
      return { kind: 'start', text: `Starts with ${describeStored(event)}` };
    case 'popup':
      return {
        kind: 'action',
        text: `Popup ${event.url?.replace(/[?#].*/, '').slice(0, LINE_LENGTH) ?? ''}`,
      };
    case 'gap':
      return { kind: 'gap', text: event.text };
    case 'error':
      return { kind: 'error', text: (event.text.split('\n')[0] ?? '').slice(0, LINE_LENGTH) };
  }
}
