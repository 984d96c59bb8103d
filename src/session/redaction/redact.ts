import { toByteString } from '../../base/bytes.ts';
import { placeholderOf, secretsIn } from '../../scenario/secrets.ts';
import { readJwt, writeJwt } from '../jwt.ts';
import { replacerFor, SHORTEST } from '../replace-all.ts';
import type { Sighting } from './named-secret.ts';
import { spotSecrets } from './spot-secrets.ts';
import { isTokenLike } from './value-shapes.ts';
import { mapStrings, type Place } from './walk.ts';

export interface Redaction {
  /** As in `password-1`. */
  name: string;
  where: string;
  /** Enough to recognise it by, for a token; nothing of a password. */
  preview: string;
}

interface Secret extends Sighting {
  name: string;
  placeholder: string;
}

/** What a file says of its own secrets. */
export interface Hints {
  /** The values of password fields. */
  typed: string[];
  /** Whether the page's scripts can read the cookie of this name. */
  isRead(cookie: string): boolean;
}

type Scrub = (text: string, place: Place) => string;

/**
 * Gives each secret a placeholder, and puts that wherever the same value appears, so that a token which
 * one response hands out and later requests carry still lines up.
 */
export function redact<Data>(data: Data, hints: Hints): { data: Data; redactions: Redaction[] } {
  const secrets = withClaimsKept(findSecrets(data, hints), hints);
  const redactions = secrets.map(({ name, where, kind, value }) => ({
    name,
    where,
    preview: kind === 'password' || value.length < 16 ? '' : `${value.slice(0, 4)}…`,
  }));
  return { data: secrets.length > 0 ? mapStrings(data, scrubberFor(secrets, hints)) : data, redactions };
}

function findSecrets(data: unknown, { typed, isRead }: Hints): Secret[] {
  const sightings = new Map<string, Sighting>(
    typed.map((value) => [value, { value, kind: 'password', where: 'a password field', context: value }]),
  );
  const taken = new Set<string>();
  mapStrings(data, (text, place) => {
    for (const name of secretsIn(text)) taken.add(name);
    for (const sighting of spotSecrets(text, place, isRead)) {
      const known = sightings.get(sighting.value);
      if (!known) sightings.set(sighting.value, sighting);
      else if (!sighting.isLocal) known.isLocal = false;
    }
    return text;
  });
  const counts = { password: 0, token: 0, cookie: 0 };
  return [...sightings.values()]
    .filter(({ value }) => value !== '' && secretsIn(value).length === 0)
    .map((sighting) => {
      const { kind } = sighting;
      do counts[kind]++;
      while (taken.has(`${kind}-${counts[kind]}`));
      const name = `${kind}-${counts[kind]}`;
      return { ...sighting, name, placeholder: placeholderOf(name) };
    });
}

/** An app reads its user's name and role from a JWT. Without its signature, no server takes it. */
function withClaimsKept(secrets: Secret[], hints: Hints): Secret[] {
  const scrubClaims = scrubberFor(secrets, hints);
  return secrets.map((secret) => {
    const jwt = readJwt(secret.value);
    if (!jwt) return secret;
    const claims = scrubClaims(jwt.claims, { name: 'claims', parents: ['response'] });
    return { ...secret, placeholder: writeJwt({ ...jwt, claims, signature: secret.placeholder }) };
  });
}

function scrubberFor(secrets: Secret[], { typed, isRead }: Hints): Scrub {
  const placeholders = new Map(secrets.map(({ value, placeholder }) => [value, placeholder]));
  const everywhere = secrets
    .filter(({ kind, value, isLocal }) =>
      kind === 'password' ? value.length >= SHORTEST : isTokenLike(value) && !isLocal,
    )
    .flatMap(({ value, name, placeholder }): [string, string][] => [
      ...spellingsOf(value).map((spelling): [string, string] => [spelling, placeholder]),
      // Some apps keep a token's signature apart from the rest.
      [readJwt(value)?.signature ?? '', placeholderOf(name)],
    ])
    .filter(([text]) => text.length >= SHORTEST);
  const inData = replacerFor(new Map(everywhere));
  // A password such as "admin" is also a word in the app's own code, where it gives nothing away.
  const inCode = replacerFor(new Map(everywhere.filter(([text]) => !/^([a-z]{1,11}|\d{1,6})$/i.test(text))));
  const inBytes = replacerFor(
    new Map(everywhere.map(([text, placeholder]) => withSameLength(toByteString(text), placeholder))),
  );
  return (text, place) => {
    const whole = placeholders.get(text);
    if (place.isBinary) return whole ? withSameLength(text, whole)[1] : inBytes(text);
    if (whole && typed.includes(text) && ['value', 'args', 'text'].includes(place.name)) return whole;
    let result = text;
    for (const { value, context } of spotSecrets(text, place, isRead)) {
      const placeholder = placeholders.get(value);
      if (placeholder) result = result.replaceAll(context, () => replaceValue(context, value, placeholder));
    }
    return isStructural(place)
      ? result
      : (/script|css|html/.test(place.mimeType ?? '') ? inCode : inData)(result);
  };
}

/** A binary format says how long each of its parts is. */
function withSameLength(text: string, placeholder: string): [string, string] {
  return [text, placeholder.slice(0, text.length).padEnd(text.length, 'x')];
}

/** A password of "click" or "2026" must not break the file itself. */
function isStructural({ name, parents }: Place): boolean {
  const isPayload = parents.some((key) => ['payload', 'args', 'json'].includes(key));
  return (
    !isPayload &&
    [
      'type',
      'kind',
      'format',
      'method',
      'startedDateTime',
      'mimeType',
      'encoding',
      '_charset',
      '_resourceType',
      'site',
      '$type',
      'colorScheme',
      'component',
    ].includes(name)
  );
}

function spellingsOf(value: string): string[] {
  const inJson = JSON.stringify(value).slice(1, -1);
  const inUrl = encodeURIComponent(value.toWellFormed());
  const decoded = new URLSearchParams(`v=${value.replaceAll('&', '%26')}`).get('v') ?? value;
  const inHtml = value
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;')
    .replaceAll('"', '&quot;');
  const inForm = new URLSearchParams({ v: value }).toString().slice(2);
  return [
    value,
    inJson,
    inJson.replaceAll('/', '\\/'),
    JSON.stringify(inJson).slice(1, -1),
    inUrl,
    inForm,
    inHtml,
    decoded,
  ];
}

/** The value ends its context, or ends just before a closing quote. */
function replaceValue(context: string, value: string, placeholder: string): string {
  // A number in JSON has to become text.
  if (/":\s*\d+$/.test(context)) return context.replace(/\d+$/, `"${placeholder}"`);
  const longestFirst = spellingsOf(value).sort((one, other) => other.length - one.length);
  const quote = context.match(/\\*["']$/)?.[0] ?? '';
  for (const end of [
    context.length - Math.min(1, quote.length),
    context.length - quote.length,
    context.length,
  ]) {
    const spelling = longestFirst.find((each) => each !== '' && context.endsWith(each, end));
    if (spelling) return context.slice(0, end - spelling.length) + placeholder + context.slice(end);
  }
  // Encoded in some way of the app's own.
  return context.replace(/(=|:\s*")[^"]+/, `$1${placeholder}`);
}
