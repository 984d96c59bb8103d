import { tryParseJson } from '../../base/json.ts';
import { isCredentialHeader } from '../../rules/credentials.ts';
import type { Place } from './walk.ts';

export interface Sighting {
  value: string;
  kind: 'password' | 'token' | 'cookie';
  /** As in "the Authorization header". */
  where: string;
  /** The text around it, for when the value is too ordinary to be replaced wherever it stands. */
  context: string;
}

const PASSWORD_NAME = /pass(word|wd|phrase|code)|^(pwd|pass|pin|otp|cvv|cvc)$/i;
const TOKEN_NAME =
  /(token|secret|api[-_]?key|access[-_]?key|private[-_]?key|signature|credentials?|session[-_]?id|authorization|[cx]srf|jwt)$|^(auth|sid|sig|session)$/i;
/** These are secrets in a URL, and ordinary data in a body. */
const URL_NAME = /^(code|key|ticket)$/i;

const KNOWN_SHAPES =
  /\beyJ[\w-]{8,}\.eyJ[\w-]{4,}\.[\w-]*|\b(?:[sr]k_(?:live|test)_|sk-|gh[pousr]_|github_pat_|glpat-|xox[abp]-|AKIA|AIza)[\w-]{16,}|(?<=\bBearer )[\w.~+/-]{16,}=*/g;
const JSON_PAIR = /"([\w-]{2,40})"\s*:\s*("[^"\\]*(?:\\.[^"\\]*)*")/g;
const FORM_PAIR = /(?:^|[?&#;])([\w.%-]{2,40})=([^&#;\s"'<>\\]+)/g;
const MULTIPART_FIELD = /; name="([\w-]+)"\r\n\r\n(.+)/g;
const HTML_FIELD = /\bname=["']([\w-]+)["'][^<>]{0,200}?\b(?:value|content)=["']([^"'<>]+)["']/g;

/** Long, unbroken, and not a plain word. */
export function isTokenLike(value: string): boolean {
  return value.length >= 8 && !/\s/.test(value) && (/\d/.test(value) || value.length >= 20);
}

/** The secrets that a piece of text has, going by its name and by what is in it. */
export function* spotSecrets(text: string, { name, parents, mimeType }: Place): Generator<Sighting> {
  const parent = parents.at(-1);
  const fromServer = parents.includes('response') || parents.includes('original');
  if (parent === 'headers' && isCredentialHeader(name)) return yield* inHeader(name, text);
  if (parent === 'cookies' && !['name', 'path', 'domain', 'expires', 'sameSite', 'url'].includes(name)) {
    yield { value: text, kind: 'cookie', where: `the cookie ${name}`, context: text };
  }
  yield* named(name, text, text, fromServer, parent === 'queryString');
  for (const [value] of text.matchAll(KNOWN_SHAPES))
    yield { value, kind: 'token', where: 'a value shaped like a token', context: value };
  // Code is full of names such as "password" that stand beside no secret.
  if (/script|css/.test(mimeType ?? '')) return;
  for (const [context, key = '', json] of text.matchAll(JSON_PAIR)) {
    if (PASSWORD_NAME.test(key) || TOKEN_NAME.test(key))
      yield* named(key, String(tryParseJson(json) ?? ''), context, fromServer);
  }
  for (const [context, key = '', encoded = ''] of text.matchAll(FORM_PAIR)) {
    yield* named(
      key.replace(/%5D$/i, ''),
      new URLSearchParams(`v=${encoded}`).get('v') ?? '',
      context,
      fromServer,
      true,
    );
  }
  for (const pattern of [MULTIPART_FIELD, HTML_FIELD]) {
    for (const [context, key = '', value = ''] of text.matchAll(pattern))
      yield* named(key, value, context, fromServer);
  }
}

/** A server's "password" is as often a label or an error message, so there the value has to look the part. */
function* named(
  name: string,
  value: string,
  context: string,
  fromServer: boolean,
  inUrl = false,
): Generator<Sighting> {
  const where = `the field ${name}`;
  if (PASSWORD_NAME.test(name)) {
    if (!fromServer || isTokenLike(value)) yield { value, kind: 'password', where, context };
  } else if (
    TOKEN_NAME.test(name)
      ? value.length >= 4 && (!fromServer || !/\s/.test(value))
      : inUrl && URL_NAME.test(name) && value.length >= 16 && isTokenLike(value)
  ) {
    yield { value, kind: 'token', where, context };
  }
}

function* inHeader(name: string, text: string): Generator<Sighting> {
  if (/cookie$/i.test(name)) {
    const pairs = /^set-/i.test(name)
      ? text.split('\n').map((line) => line.split(';')[0] ?? '')
      : text.split(';');
    for (const context of pairs.map((pair) => pair.trim())) {
      const split = context.indexOf('=');
      yield {
        value: context.slice(split + 1),
        kind: 'cookie',
        where: `the cookie ${context.slice(0, Math.max(0, split))}`,
        context,
      };
    }
    return;
  }
  const where = `the ${name} header`;
  const [, scheme, value = text] = text.match(/^(\w+) +(\S.*)$/) ?? [];
  yield { value, kind: 'token', where, context: text };
  if (
    scheme?.toLowerCase() === 'basic' &&
    /^(?:[A-Za-z\d+/]{4})*(?:[A-Za-z\d+/]{2}==|[A-Za-z\d+/]{3}=)?$/.test(value)
  ) {
    const password = atob(value).replace(/^[^:]*:?/, '');
    yield { value: password, kind: 'password', where, context: password };
  }
}
