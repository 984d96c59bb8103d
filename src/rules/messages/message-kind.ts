import { isJsonObject, tryParseJson } from '../../base/json.ts';
import type { Message, MessageFilter } from './message.ts';

/** The keys by which protocols say what a message is. */
const KIND_KEYS = ['type', 'event', 'topic', 'action', 'op', 'kind', 'method', 'command', 'channel'];
const KIND_WITHIN = new RegExp(`"(${KIND_KEYS.join('|')})"\\s*:\\s*"[^"\\\\]{1,80}"`);
const FIRST_KEY = /"(?:[^"\\]|\\.)*"\s*:/;
const TEXT_LENGTH = 40;

/** The filter for the messages that a person would call like this one. */
export function filterLike({ direction, event, data }: Message): MessageFilter {
  const way = direction === 'out' ? { direction } : {};
  if (event && event !== 'message') return { ...way, event };
  const json = typeof data === 'string' ? tryParseJson(data) : undefined;
  const key =
    isJsonObject(json) && KIND_KEYS.find((each) => ['string', 'number'].includes(typeof json[each]));
  if (key) return { ...way, body: { [key]: json[key] ?? null } };
  if (event) return { ...way, event };
  if (typeof data !== 'string' || data === '') return way;
  // A list or an envelope has its kind further in. Failing that a key has to do, since values differ each time.
  const [mark] = (typeof json === 'object' && (KIND_WITHIN.exec(data) ?? FIRST_KEY.exec(data))) || [];
  return { ...way, body: mark ?? data.slice(0, TEXT_LENGTH).toWellFormed() };
}
