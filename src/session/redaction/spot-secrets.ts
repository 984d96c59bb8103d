import { tryParseJson } from '../../base/json.ts';
import { isCredentialHeader } from '../../rules/credentials.ts';
import { JWT, readJwt } from '../jwt.ts';
import { isLabel, isOpaque, isTokenLike, jsonIn } from './value-shapes.ts';
import type { Place } from './walk.ts';

export interface Sighting {
  value: string;
  kind: 'password' | 'token' | 'cookie';
  /** As in "the Authorization header". */
  where: string;
  /** The text around it, for when the value is too ordinary to be replaced wherever it stands. */
  context: string;
  /** It is replaced only where it was found, since elsewhere the app needs its parts. */
  isLocal?: boolean;
}

/** What a server sends, and what an app stores, has labels under the very names that secrets go by. */
type Source = 'page' | 'server' | 'storage';

const PASSWORD_NAME = /pass(word|wd|phrase|code)|^(pwd|pass|pin|otp|cvv|cvc)$/i;
const TOKEN_NAME =
  /(token|secret|api[-_]?key|access[-_]?key|private[-_]?key|signature|credentials?|session[-_]?id|authorization|[cx]srf|jwt)$|^(auth|sid|sig|session)$/i;
/** These are secrets in a URL, and ordinary data in a body. */
const URL_NAME = /^(code|key|ticket)$/i;
/** These are secrets in storage, if the value looks the part. */
const STORED_NAME = /token|secret|jwt|bearer|auth(?!or)|sess|login|refresh|access|(?<![a-z])sid|.key$/i;

const KNOWN_SHAPES = new RegExp(
  `${JWT.source}|${/\b(?:[sr]k_(?:live|test)_|sk-|gh[pousr]_|github_pat_|glpat-|xox[abp]-|AKIA|AIza)[\w-]{16,}|(?<=\bBearer )[\w.~+/-]{16,}=*/.source}`,
  'g',
);
const JSON_PAIR = /"([\w.:-]{1,80})"\s*:\s*("[^"\\]*(?:\\.[^"\\]*)*")/g;
const FORM_PAIR = /(?:^|[?&#;])([\w.%-]{2,40})=([^&#;\s"'<>\\]+)/g;
const MULTIPART_FIELD = /; name="([\w-]+)"\r\n\r\n(.+)/g;
const HTML_FIELD = /\bname=["']([\w-]+)["'][^<>]{0,200}?\b(?:value|content)=["']([^"'<>]+)["']/g;
/** As in a STOMP frame, or `AUTH …` on a plain socket. */
const MESSAGE_FIELD = /^([\w-]{2,40})(?:: ?| )([^\s\0]+)(?=[\r\0]|$)/gm;

/** The secrets that a piece of text has, going by its name and by what is in it. */
export function* spotSecrets(text: string, place: Place): Generator<Sighting> {
  const { name, parents, owner } = place;
  const parent = parents.at(-1) ?? '';
  const source = sourceOf(place);
  if (parent === 'headers' && isCredentialHeader(name)) return yield* inHeader(name, text);
  if (parent === 'headers' && /^sec-websocket-protocol$/i.test(name))
    for (const value of text.split(/, */).filter((each) => isOpaque(each.replace(/.*\./, ''))))
      yield { value, kind: 'token', where: `the ${name} header`, context: value };
  if (parent === 'cookies' && owner?.value !== undefined && name === owner.name && text !== owner.name)
    // Only the cookies that a page starts with are given back to it.
    yield* inCookie(`${name}=${text}`, parents.includes('events') && !owner.httpOnly, text);
  else if (parent === 'effect' && name === 'cookie') yield* inCookie(text, true);
  else yield* named(name, text, text, source, parent === 'queryString' || parents.includes('effect'));
  const isWholeItem =
    /^(localStorage|sessionStorage|records)$/.test(parent) &&
    owner?.value !== undefined &&
    text !== (owner.name ?? owner.key);
  const item = isWholeItem ? String(text.startsWith('"') ? tryParseJson(text) : text) : '';
  if (isOpaque(item)) yield { value: item, kind: 'token', where: `the stored item ${name}`, context: item };
  yield* inText(text, source, place);
}

function sourceOf({ parents, owner }: Place): Source {
  if (
    parents.includes('origins') ||
    owner?.type === 'storage' ||
    (parents.includes('cookies') && parents.includes('events'))
  )
    return 'storage';
  return parents.includes('response') || parents.includes('original') ? 'server' : 'page';
}

function* inText(
  text: string,
  source: Source,
  { parents = [], mimeType = '' }: Partial<Place> = {},
): Generator<Sighting> {
  for (const [value] of text.matchAll(KNOWN_SHAPES)) {
    yield { value, kind: 'token', where: 'a value shaped like a token', context: value };
    yield* inText(readJwt(value)?.claims ?? '', 'server');
  }
  // Code is full of names such as "password" that stand beside no secret.
  if (/script|css/.test(mimeType)) return;
  for (const [context, key = '', json = ''] of text.matchAll(JSON_PAIR)) {
    const isNested = /^"[[{].*\\"/.test(json);
    if (
      !(
        isNested ||
        PASSWORD_NAME.test(key) ||
        TOKEN_NAME.test(key) ||
        (source === 'storage' && STORED_NAME.test(key))
      )
    )
      continue;
    const value = String(tryParseJson(json) ?? '');
    if (!isNested) yield* named(key, value, context, source);
    else
      for (const inner of inText(value, source))
        yield { ...inner, context: JSON.stringify(inner.context).slice(1, -1) };
  }
  for (const [context, key = '', encoded = ''] of text.matchAll(FORM_PAIR))
    yield* named(
      key.replace(/%5D$/i, ''),
      new URLSearchParams(`v=${encoded}`).get('v') ?? '',
      context,
      source,
      true,
    );
  for (const pattern of [
    MULTIPART_FIELD,
    HTML_FIELD,
    ...(parents.at(-1) === '_webSocketMessages' ? [MESSAGE_FIELD] : []),
  ]) {
    for (const [context, key = '', value = ''] of text.matchAll(pattern))
      yield* named(key, value, context, source);
  }
}

function* named(
  name: string,
  given: string,
  context: string,
  source: Source,
  inUrl = false,
): Generator<Sighting> {
  const isPassword = PASSWORD_NAME.test(name);
  const isToken = TOKEN_NAME.test(name);
  const mayBeToken = (inUrl && URL_NAME.test(name)) || (source === 'storage' && STORED_NAME.test(name));
  if (!(isPassword || isToken || mayBeToken)) return;
  // The app reads a stored value back, so its quotes and its scheme have to stay.
  const unquoted =
    source === 'storage' && given.startsWith('"') ? String(tryParseJson(given) ?? given) : given;
  const value = isPassword ? unquoted : unquoted.replace(/^Bearer /, '');
  const sighting = { value, where: `the ${source === 'storage' ? 'stored ' : ''}field ${name}`, context };
  if (source !== 'page' && (jsonIn(value) || /^(true|false|null|undefined)$/.test(value))) return;
  if (isPassword) {
    const isShown =
      source === 'server' ? !isTokenLike(value) || isLabel(value) : isLabel(value) && /^\P{Ll}/u.test(value);
    if (source === 'page' || !isShown) yield { ...sighting, kind: 'password' };
  } else if (
    isToken ? value.length >= 4 && (source === 'page' || !isLabel(value)) : looksIssued(value, source)
  ) {
    yield { ...sighting, kind: 'token' };
  }
}

/** Under `tokenExpiry`, `authUser` or `loginUrl` there is a time, an address or a URL. */
function looksIssued(value: string, source: Source): boolean {
  if (source !== 'storage') return value.length >= 16 && isTokenLike(value);
  return (
    value.length >= 12 && isTokenLike(value) && !isLabel(value) && !/^[\d.:TZ+-]+$|@|^\/|:\/\//.test(value)
  );
}

/** A script may go by a cookie such as `theme=dark`, so one that `isRead` by the page stays unless it looks like a secret. */
function* inCookie(pair: string, isRead: boolean, context = pair): Generator<Sighting> {
  const split = pair.indexOf('=');
  const [name, value] = [pair.slice(0, Math.max(0, split)), pair.slice(split + 1)];
  const json = jsonIn(value);
  yield* inText(json ?? value, 'storage');
  const isNamed = PASSWORD_NAME.test(name) || TOKEN_NAME.test(name) || /sess|(?<![a-z])sid/i.test(name);
  const isSecret =
    !json &&
    !/^(true|false|\d{0,3})$/.test(value) &&
    (isNamed || (isTokenLike(value) && !/^[\d.:TZ+-]{8,13}$|^[^\d]*%[^\d]*\d[\dA-F][^\d]*$/.test(value)));
  if (isRead && !isSecret) return;
  const isLocal = !isSecret || /^(base64-)?eyJ[^.]*$/.test(value);
  yield { value, kind: 'cookie', where: `the cookie ${name}`, context, isLocal };
}

function* inHeader(name: string, text: string): Generator<Sighting> {
  if (/^set-cookie$/i.test(name)) {
    for (const line of text.split('\n'))
      yield* inCookie(line.split(';')[0]?.trim() ?? '', !/;\s*httponly/i.test(line));
    return;
  }
  if (/cookie$/i.test(name)) {
    for (const pair of text.split(';')) yield* inCookie(pair.trim(), false);
    return;
  }
  const where = `the ${name} header`;
  const [, scheme, value = text] = text.match(/^(\w+) +(\S.*)$/) ?? [];
  yield { value, kind: 'token', where, context: text };
  yield* inText(readJwt(value)?.claims ?? '', 'server');
  if (
    scheme?.toLowerCase() === 'basic' &&
    /^(?:[A-Za-z\d+/]{4})*(?:[A-Za-z\d+/]{2}==|[A-Za-z\d+/]{3}=)?$/.test(value)
  ) {
    const password = atob(value).replace(/^[^:]*:?/, '');
    yield { value: password, kind: 'password', where, context: password };
  }
}
