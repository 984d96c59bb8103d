import { isHotReload } from '../../rules/messages/hot-reload.ts';
import type { HarEntry } from '../har.ts';
import { endOf, isUnanswered } from '../har-entry.ts';
import { connectionOf, isConnection, type RecordedConnection } from '../recorded-messages.ts';
import type { EventOf } from '../session.ts';
import type { RecordedAnswers } from './recorded-answers.ts';
import { isHeartbeat } from './script.ts';
import { isEngineIo, recordedSession, sessionIdOf } from './socket-io-replay.ts';

/** When the page got something that no request of that moment had asked for, in order. */
export function pushTimesOf({ entries, polls }: RecordedAnswers, popups: EventOf<'popup'>[]): number[] {
  const timesIn = ({ messages }: RecordedConnection, { request }: HarEntry): number[] =>
    messages
      .filter(({ direction, data }) => direction === 'in' && !isHeartbeat(data, isEngineIo(request.url)))
      .map(({ at }) => at);
  const timesOf = (entry: HarEntry): number[] => {
    if (sessionIdOf(entry.request.url)) return timesIn(recordedSession([entry]), entry);
    if (isConnection(entry) && !isHotReload(entry.request)) return timesIn(connectionOf(entry), entry);
    return polls.has(entry) && !isUnanswered(entry) ? [endOf(entry)] : [];
  };
  const handedBack = popups.flatMap(({ effects }) =>
    effects.filter(({ effect }) => effect.type !== 'close' || effects.length === 1),
  );
  return [...entries.flatMap(timesOf), ...handedBack.map(({ at }) => at)].sort((one, other) => one - other);
}
