import type { HttpRequest } from '../../rules/http.ts';
import { isFresh } from '../../session/replay/fresh-values.ts';
import { looksRandom } from '../../session/replay/looks-random.ts';
import type { Fields } from '../../session/replay/request-fields.ts';
import { fieldsOf, saySame } from '../plan/calls.ts';
import type { Ruling } from './checks.ts';

const KEY_NAME = /idempoten|dedup/i;
/** Under these a value is a key only if it looks made for the purpose. A token against forgery is none. */
const ID_NAME =
  /(request|req|mutation|operation|submission|submit|transaction|txn|message|msg)[-_]?(uu)?(id|key|token)#?$|^\.(id|uuid|nonce|client[-_]?(id|token))$/i;

/** Whether they are one write, whatever keys they carry. */
export function isSameWrite(one: HttpRequest, other: HttpRequest): boolean {
  return saySame(one, other, (request) => fieldsOf(request).filter((field) => !isKey(field)));
}

/** `again` is what the second press sent, if that was the same write. */
export function judgeRepeat(first: HttpRequest, again: HttpRequest | undefined, press: string): Ruling {
  if (!again) return { verdict: 'unchanged', sentence: `A second ${press} does not send it again` };
  const [ours, theirs] = [keysOf(first), keysOf(again)];
  const isShared = ([name, value]: Fields[number]): boolean =>
    theirs.some((key) => key[0] === name && key[1] === value);
  // A server goes by the field that is named for it, whatever other ids are the same.
  const named = ours.filter(([name]) => KEY_NAME.test(name));
  const [shared] = (named.length > 0 ? named : ours).filter(isShared);
  if (shared)
    return {
      verdict: 'changed',
      sentence: `A second ${press} sends it again, with the same ${nameOf(shared)}`,
    };
  const lack = named[0] ? `each has its own ${nameOf(named[0])}` : 'they share no idempotency key';
  return { verdict: 'repeated', sentence: `A second ${press} sends the same write again, and ${lack}` };
}

function keysOf(request: HttpRequest): Fields {
  const headers = request.headers.map(({ name, value }): Fields[number] => [name.toLowerCase(), value]);
  return [...headers, ...fieldsOf(request)].filter(isKey);
}

function isKey([name, value]: Fields[number]): boolean {
  if (['', 'null', 'undefined'].includes(value)) return false;
  return KEY_NAME.test(name) || (ID_NAME.test(name) && (isFresh(value) || looksRandom(value)));
}

function nameOf([name]: Fields[number]): string {
  return `“${name.replace(/^.*[.&]|#$/g, '')}”`;
}
