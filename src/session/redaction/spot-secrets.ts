import { tryParseJson } from '../../base/json.ts';
import { isSecretName, looksIssued, named, type Sighting, type Source } from './named-secret.ts';
import { spotInCookie, spotInHeader } from './spot-in-headers.ts';
import { inGroup, spotInText } from './spot-in-text.ts';
import { isOpaque } from './value-shapes.ts';
import type { Place } from './walk.ts';

/** The secrets that a piece of text has, going by its place and by what is in it. `isRead` picks the cookies that scripts can read. */
export function* spotSecrets(
  text: string,
  place: Place,
  isRead: (cookie: string) => boolean,
): Generator<Sighting> {
  const { name, parents, owner, mimeType = '' } = place;
  const parent = parents.at(-1) ?? '';
  const source = sourceOf(place);
  const inHeader = parent === 'headers' ? spotInHeader(name, text, isRead) : undefined;
  if (inHeader) return yield* inHeader;
  const isValue = owner?.value !== undefined && text !== (owner.name ?? owner.key);
  // Only the cookies that a page starts with are given back to it.
  if (parent === 'cookies' && isValue && name === owner.name)
    return yield* spotInCookie(`${name}=${text}`, source === 'storage' && !owner.httpOnly, text);
  if (parent === 'effect' && name === 'cookie') return yield* spotInCookie(text, true);

  yield* named(name, text, text, source, parent === 'queryString' || parents.includes('effect'));
  if (name === 'data' && typeof owner?.eventName === 'string' && looksIssued(text))
    yield* named(owner.eventName, text, text, source);
  if (source === 'storage') yield* inStorage(text, place, isValue);
  yield* spotInText(text, source, {
    isCode: /script|css/.test(mimeType),
    isMessage: parent === '_webSocketMessages',
  });
}

function sourceOf({ parents, owner }: Place): Source {
  const isStored =
    parents.includes('origins') ||
    owner?.type === 'storage' ||
    (parents.includes('cookies') && parents.includes('events'));
  if (isStored) return 'storage';
  return parents.includes('response') || parents.includes('original') ? 'server' : 'page';
}

function* inStorage(text: string, { name, parents, owner }: Place, isValue: boolean): Generator<Sighting> {
  const parent = parents.at(-1) ?? '';
  if (/^[[{]/.test(text)) yield* inGroup(name, text);
  // A key that is stored as bytes.
  if (owner?.base64 && name === 'text' && isSecretName(parent))
    yield { value: text, kind: 'token', where: `the stored field ${parent}`, context: text };
  const item =
    isValue && /^(localStorage|sessionStorage|records)$/.test(parent)
      ? String(text.startsWith('"') ? tryParseJson(text) : text)
      : '';
  if (isOpaque(item)) yield { value: item, kind: 'token', where: `the stored item ${name}`, context: item };
}
