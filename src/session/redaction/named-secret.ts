import { tryParseJson } from '../../base/json.ts';
import { isLabel, isTime, isTokenLike, jsonIn } from './value-shapes.ts';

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
export type Source = 'page' | 'server' | 'storage';

const PASSWORD_NAME = /pass(word|wd|phrase|code)|^(pwd|pass|pin|otp|cvv|cvc)$/i;
const TOKEN_NAME =
  /(token|secret|(api|access|private|secret)[-_]?key|signature|credentials?|session[-_]?id|authorization|verifier|[cx]srf|jwt)$|^(auth|sid|sig|session)$/i;
/** Under these a value is a secret if it looks the part. */
const HINTS: Record<Source | 'url', RegExp> = {
  page: /token|secret/i,
  server: /token|secret/i,
  storage: /token|secret|jwt|bearer|auth(?!or)|sess|refresh|access|(?<![a-z])sid|.key$/i,
  url: /^(code|key|ticket)$/i,
};

export function isSecretName(name: string): boolean {
  return PASSWORD_NAME.test(name) || TOKEN_NAME.test(name);
}

export function mayNameSecret(name: string, source: Source, inUrl = false): boolean {
  return isSecretName(name) || HINTS[source].test(name) || (inUrl && HINTS.url.test(name));
}

/** The value, if its name and its looks together make it a secret. A message's fields count as a URL's. */
export function* named(
  name: string,
  given: string,
  context: string,
  source: Source,
  inUrl = false,
): Generator<Sighting> {
  if (!mayNameSecret(name, source, inUrl)) return;
  const isPassword = PASSWORD_NAME.test(name);
  // The app reads a stored value back, so its quotes and its scheme have to stay.
  const unquoted =
    source === 'storage' && given.startsWith('"') ? String(tryParseJson(given) ?? given) : given;
  const value = isPassword ? unquoted : unquoted.replace(/^Bearer /, '');
  const sighting = { value, where: `the ${source === 'storage' ? 'stored ' : ''}field ${name}`, context };
  if (source !== 'page' && (jsonIn(value) || isTime(value) || /^(true|false|null|undefined)$/.test(value)))
    return;
  if (isPassword) {
    const isShown =
      source === 'server' ? !isTokenLike(value) || isLabel(value) : isLabel(value) && /^\P{Ll}/u.test(value);
    if (source === 'page' || !isShown) yield { ...sighting, kind: 'password' };
  } else if (
    TOKEN_NAME.test(name) ? value.length >= 4 && (source === 'page' || !isLabel(value)) : looksIssued(value)
  ) {
    yield { ...sighting, kind: 'token' };
  }
}

/** Under `tokenExpiry`, `authUser` or `tokenUrl` there is a time, an address or a URL. */
export function looksIssued(value: string): boolean {
  return (
    /^[\w+=~|-][\w.+/=~|%-]{11,}$/.test(value) &&
    /\d|[A-Z]{2}[a-z]|secret/.test(value) &&
    !isTime(value) &&
    !isLabel(value)
  );
}
