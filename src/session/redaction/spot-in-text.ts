import { tryParseJson } from '../../base/json.ts';
import { JWT, readJwt } from '../jwt.ts';
import {
  isSecretName,
  looksIssued,
  mayNameSecret,
  named,
  type Sighting,
  type Source,
} from './named-secret.ts';
import { isLabel, isOpaque } from './value-shapes.ts';

export interface TextKind {
  isCode?: boolean;
  isMessage?: boolean;
}

const KNOWN_SHAPES = new RegExp(
  `${JWT.source}|${/\b(?:[sr]k_(?:live|test)_|sk-|gh[pousr]_|github_pat_|glpat-|xox[abp]-|AKIA|AIza)[\w-]{16,}|(?<=\bBearer )[\w.~+/-]{16,}=*/.source}`,
  'g',
);
const JSON_PAIR = /"([\w.:-]{1,80})"\s*:\s*("[^"\\]*(?:\\.[^"\\]*)*"|\d+(?=\s*[,}]))/g;
/** A list or a small object, as in `"token": { "value": … }`. */
const JSON_GROUP = /"([\w.:-]{1,80})"\s*:\s*([[{][^[\]{}]{12,2000})/g;
const FORM_PAIR = /(?:^|[?&#;])([\w.%-]{2,40})=([^&#;\s"'<>\\]+)/g;

/** Each has a name and a value. */
const FIELDS = [
  /; name="(?<name>[\w-]+)"\r\n\r\n(?<value>.+)/g,
  /\bname=["'](?<name>[\w-]+)["'][^<>]{0,200}?\b(?:value|content)=["'](?<value>[^"'<>]+)["']/g,
  /\b(?:value|content)=["'](?<value>[^"'<>]+)["'](?=[^<>]{0,200}?\bname=["'](?<name>[\w-]+)["'])/g,
  /<(?:\w+:)?(?<name>\w*(?:pass|token|secret|key|session)\w*)>(?<value>[^<>]+)(?=<\/)/gi,
  /^event: ?(?<name>[\w.-]+)\r?\ndata: ?(?<value>[\w.+/=~-]{12,})$/gm,
];
/** As in a STOMP frame, `AUTH …` and `["auth", …]`. */
const MESSAGE_FIELDS = [
  /^(?<name>[\w-]{2,40})(?:: ?| )(?<value>[^\s\0]+)(?=[\r\0]|$)/gm,
  /\["(?<name>[\w-]{2,40})", ?"(?<value>[^"\\]+)"/g,
];
/** An argument that is written into a GraphQL document. */
const INLINE_PASSWORD = /\b(?<name>password): ?\\?"(?<value>[^"\\]+)(?=\\?")/gi;

/** In any syntax, so the value has to look the part: code is full of such names beside no secret. */
const QUOTED = /(token|secret|api[-_]?key|[cx]srf|jwt)\\*["']?\s?[:=]\s?\\*["']([\w.+/=~|-]{12,})\\*["']/gi;
const IN_PROSE = /\b(token|secret|api[-_ ]?key):? ([\w+/=~-]{16,})/gi;
const IN_PATH =
  /\/(reset[\w-]*|verify[\w-]*|confirm[\w-]*|activate|invites?|magic[\w-]*|tokens?)\/([\w=~-]{16,})(?![\w.])/gi;

/** A file with this many labels under secrets' names is a translation, and its other words are labels too. */
const CATALOGUE_LABELS = 3;

/** The secrets in a text, by their shapes and by the names that stand beside them. */
export function* spotInText(
  text: string,
  source: Source,
  { isCode, isMessage }: TextKind = {},
): Generator<Sighting> {
  for (const [value] of text.matchAll(KNOWN_SHAPES)) {
    yield { value, kind: 'token', where: 'a value shaped like a token', context: value };
    yield* spotInText(readJwt(value)?.claims ?? '', 'server');
  }
  if (!isCode) yield* inData(text, source, isMessage);
  for (const pattern of isCode ? [QUOTED] : [QUOTED, IN_PROSE, IN_PATH]) {
    for (const [, name, value = ''] of text.matchAll(pattern))
      if (looksIssued(value) && /\d/.test(value))
        yield { value, kind: 'token', where: `the value after "${name}"`, context: value };
  }
}

/** The secrets in the list or the object that has this name. */
export function* inGroup(name: string, json: string): Generator<Sighting> {
  if (!isSecretName(name.replace(/(?<=[^s])s$/, ''))) return;
  const pattern = json.startsWith('[')
    ? /"([^"\\]+)"/g
    : /"(?:value|id|key|data|raw|access|refresh)"\s*:\s*"([^"\\]+)"/g;
  for (const [, value = ''] of json.matchAll(pattern))
    if (looksIssued(value)) yield { value, kind: 'token', where: `the field ${name}`, context: value };
}

function* inData(text: string, source: Source, isMessage = false): Generator<Sighting> {
  yield* inJsonPairs(text, source, isMessage);
  for (const [, name = '', json = ''] of text.matchAll(JSON_GROUP)) yield* inGroup(name, json);
  for (const [context, name = '', encoded = ''] of text.matchAll(FORM_PAIR))
    yield* named(
      name.replace(/%5D$/i, ''),
      new URLSearchParams(`v=${encoded}`).get('v') ?? '',
      context,
      source,
      true,
    );
  for (const pattern of [
    ...FIELDS,
    ...(isMessage ? MESSAGE_FIELDS : []),
    ...(source === 'page' ? [INLINE_PASSWORD] : []),
  ]) {
    for (const { 0: context, groups: { name = '', value = '' } = {} } of text.matchAll(pattern))
      yield* named(name, value, context, source);
  }
}

function* inJsonPairs(text: string, source: Source, isMessage: boolean): Generator<Sighting> {
  const isAuthMessage = isMessage && /auth|login/i.test(text.slice(0, 100));
  const found: Sighting[] = [];
  let labels = 0;
  for (const [context, name = '', json = ''] of text.matchAll(JSON_PAIR)) {
    const value = (): string => (json.startsWith('"') ? String(tryParseJson(json) ?? '') : json);
    if (/^"[[{].*\\"/.test(json)) {
      for (const inner of spotInText(value(), source))
        yield { ...inner, context: JSON.stringify(inner.context).slice(1, -1) };
    } else if (
      mayNameSecret(name, source, isAuthMessage) &&
      (json.startsWith('"') || (source === 'page' && /^(pin|otp|passcode|cv[vc])$/i.test(name)))
    ) {
      found.push(...named(name, value(), context, source, isAuthMessage));
      if (isSecretName(name) && /\p{L}{3}/u.test(value()) && isLabel(value())) labels++;
    }
  }
  const isCatalogue = source !== 'page' && labels >= CATALOGUE_LABELS;
  yield* found.filter(({ value }) => !isCatalogue || /\d/.test(value) || isOpaque(value));
}
