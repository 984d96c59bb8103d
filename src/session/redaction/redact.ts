import { JWT_STUB, placeholderOf, secretsIn } from '../../scenario/secrets.ts';
import { replacerFor, SHORTEST } from './replace-all.ts';
import { isTokenLike, type Sighting, spotSecrets } from './spot-secrets.ts';
import { mapStrings, type Place } from './walk.ts';

export interface Redaction {
  /** As in `password-1`. */
  name: string;
  where: string;
  /** Enough to recognise it by, for a token; nothing of a password. */
  preview: string;
}

/**
 * Gives each secret a placeholder, and puts that wherever the same value appears, so that a token which
 * one response hands out and later requests carry still lines up. `typed` are the values of password fields.
 */
export function redact<Data>(data: Data, typed: string[] = []): { data: Data; redactions: Redaction[] } {
  const secrets = new Map<string, Sighting>(
    typed.map((value) => [value, { value, kind: 'password', where: 'a password field', context: value }]),
  );
  const taken = new Set<string>();
  mapStrings(data, (text, place) => {
    for (const name of secretsIn(text)) taken.add(name);
    for (const sighting of spotSecrets(text, place))
      if (!secrets.has(sighting.value)) secrets.set(sighting.value, sighting);
    return text;
  });

  const redactions: Redaction[] = [];
  const placeholders = new Map<string, string>();
  const everywhere = new Map<string, string>();
  const counts = { password: 0, token: 0, cookie: 0 };
  for (const { value, kind, where } of secrets.values()) {
    if (value === '' || secretsIn(value).length > 0) continue;
    do counts[kind]++;
    while (taken.has(`${kind}-${counts[kind]}`));
    const name = `${kind}-${counts[kind]}`;
    // An app may decode a JWT to see whether it has expired.
    const placeholder = (/^eyJ[\w-]+\.eyJ/.test(value) ? JWT_STUB : '') + placeholderOf(name);
    placeholders.set(value, placeholder);
    redactions.push({
      name,
      where,
      preview: kind === 'password' || value.length < 16 ? '' : `${value.slice(0, 4)}…`,
    });
    if (kind === 'password' ? value.length >= SHORTEST : isTokenLike(value))
      for (const spelling of spellingsOf(value))
        if (spelling.length >= SHORTEST) everywhere.set(spelling, placeholder);
  }

  // A password such as "admin" is also a word in the app's own code, where it gives nothing away.
  const [inData, inCode] = [
    replacerFor(everywhere),
    replacerFor(new Map([...everywhere].filter(([text]) => !/^([a-z]{1,11}|\d{1,6})$/i.test(text)))),
  ];
  const scrub = (text: string, place: Place): string => {
    const whole = placeholders.get(text);
    if (whole && typed.includes(text) && ['value', 'args'].includes(place.name)) return whole;
    let result = text;
    for (const { value, context } of spotSecrets(text, place)) {
      const placeholder = placeholders.get(value);
      if (placeholder) result = result.replaceAll(context, () => replaceValue(context, value, placeholder));
    }
    return isStructural(place)
      ? result
      : (/script|css|html/.test(place.mimeType ?? '') ? inCode : inData)(result);
  };
  return { data: placeholders.size > 0 ? mapStrings(data, scrub) : data, redactions };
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
  const longestFirst = spellingsOf(value).sort((one, other) => other.length - one.length);
  for (const end of /["']$/.test(context) ? [context.length - 1, context.length] : [context.length]) {
    const spelling = longestFirst.find((each) => each !== '' && context.endsWith(each, end));
    if (spelling) return context.slice(0, end - spelling.length) + placeholder + context.slice(end);
  }
  // Encoded in some way of the app's own.
  return context.replace(/(=|:\s*")[^"]+/, `$1${placeholder}`);
}
