import { isCredentialHeader } from '../../rules/credentials.ts';
import { readJwt } from '../jwt.ts';
import { isSecretName, looksIssued, type Sighting } from './named-secret.ts';
import { spotInText } from './spot-in-text.ts';
import { isOpaque, isTime, jsonIn } from './value-shapes.ts';

/** Nothing for a header that is to be searched like any text. `isRead` picks the cookies that scripts can read. */
export function spotInHeader(
  name: string,
  text: string,
  isRead: (cookie: string) => boolean,
): Sighting[] | undefined {
  const where = `the ${name} header`;
  if (/^set-cookie$/i.test(name))
    return text
      .split('\n')
      .flatMap((line) => [...spotInCookie(line.split(';')[0]?.trim() ?? '', !/;\s*httponly/i.test(line))]);
  if (/cookie$/i.test(name))
    return text
      .split(';')
      .flatMap((pair) => [...spotInCookie(pair.trim(), isRead(pair.split('=')[0]?.trim() ?? ''))]);
  if (/^sec-websocket-protocol$/i.test(name))
    return text
      .split(/, */)
      .filter(isOpaque)
      .map((value) => ({ value, kind: 'token', where, context: value }));
  const isKey = /(?<!idempotency|websocket)-key$/i.test(name) && looksIssued(text);
  if (!isKey && !isCredentialHeader(name)) return undefined;
  const [, scheme, value = text] = text.match(/^(\w+) +(\S.*)$/) ?? [];
  const isBasic =
    scheme?.toLowerCase() === 'basic' &&
    /^(?:[A-Za-z\d+/]{4})*(?:[A-Za-z\d+/]{2}==|[A-Za-z\d+/]{3}=)?$/.test(value);
  const passwords = isBasic ? [atob(value).replace(/^[^:]*:?/, '')] : [];
  return [
    { value, kind: 'token', where, context: text },
    ...spotInText(readJwt(value)?.claims ?? '', 'server'),
    ...passwords.map(
      (password): Sighting => ({ value: password, kind: 'password', where, context: password }),
    ),
  ];
}

/** A script may go by a cookie such as `theme=dark`, so one that `isRead` by the page stays unless it looks like a secret. */
export function* spotInCookie(pair: string, isRead: boolean, context = pair): Generator<Sighting> {
  const split = pair.indexOf('=');
  const [name, value] = [pair.slice(0, Math.max(0, split)), pair.slice(split + 1)];
  const json = jsonIn(value);
  yield* spotInText(json ?? value, 'storage');
  const isNamed =
    isSecretName(name) ||
    /sess|(?<![a-z])sid/i.test(name) ||
    (/token|secret|auth|remember/i.test(name) && looksIssued(value));
  const isPlain = json !== undefined || isTime(value) || /^(true|false|\d{0,3})$/.test(value);
  const isSecret = !isPlain && (isNamed || isOpaque(value));
  if (isRead && !isSecret) return;
  // The app may need a value that is no secret, or the parts of one, from wherever else it stands.
  const isLocal = isPlain || /^(base64-)?eyJ[^.]*$/.test(value) || !(isSecret || looksIssued(value));
  yield { value, kind: 'cookie', where: `the cookie ${name}`, context, isLocal };
}
