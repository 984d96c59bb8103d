import type { Match } from './match-schema.ts';
import { namesSockets } from './messages/rule-scope.ts';

/**
 * One way to spell a URL condition. The matcher, declarativeNetRequest and the debugger all work
 * from this, which is why they agree.
 */
export interface UrlPattern {
  /** RE2 source that accepts exactly the matching URLs. */
  regex: string;
  /** Text that each matching URL has, in this order; an empty first or last run leaves that end open. */
  runs: string[];
}

/** A literal piece has `text`; any other is a gap between runs. */
interface Piece {
  regex: string;
  text?: string;
}

const ANY_ORIGIN: Piece = { regex: '[^/]+//[^/]+' };
const BEFORE_FRAGMENT: Piece = { regex: '[^#]*' };
const WITHIN_SEGMENT: Piece = { regex: '[^/]*' };
const OPEN_END: Piece = { regex: '' };

/** Chrome encodes these in some parts of a URL and leaves them in others. */
const SOMETIMES_ENCODED = /["'<>^`{|}]/;

export function originsOf(match: Match): string[] {
  return [match.origin ?? []].flat();
}

/** The origins that a matching URL can have. In a match for messages or sockets, each stands for its ws or wss twin too. */
export function matchedOrigins(match: Match): string[] {
  const origins = originsOf(match);
  const twins =
    match.message || namesSockets(match) ? origins.map((origin) => origin.replace(/^http/, 'ws')) : [];
  return [...new Set([...origins, ...twins])];
}

export function originPattern(origin: string): UrlPattern {
  return toPattern([literal(`${origin}/`), OPEN_END]);
}

export function pathPattern(path: string, origin?: string): UrlPattern {
  const pieces = path.split(/(\*+|(?<=\/):[A-Za-z_]\w*)/).flatMap((part, index): Piece[] => {
    if (index % 2 === 0) return spell(part, { regex: '%20', text: '%20' });
    return [{ regex: part.startsWith(':') ? '[^/?#]+' : '[^?#]*' }];
  });
  // Without it, a leading wildcard could start inside the host's name.
  const rooted = path.startsWith('*')
    ? [{ regex: path.match(/^\*+\//) ? '(?:/[^?#]*)?' : '/[^?#]*' }, ...pieces.slice(1)]
    : pieces;
  return toPattern([origin ? literal(origin) : ANY_ORIGIN, ...rooted, { regex: '(?:[?#]|$)' }]);
}

/** The text as typed and, if its start could be a host in another case or script, as Chrome spells that host. */
export function textPatterns(text: string): UrlPattern[] {
  const patterns = [toPattern([BEFORE_FRAGMENT, ...withWildcards(text, BEFORE_FRAGMENT), OPEN_END])];
  const [, scheme = '', host = '', rest = ''] = text.match(/^([^/]*\/\/)?([^/?#]*)(.*)$/s) ?? [];
  const head = scheme.toLowerCase() + canonicalHost(host);
  if (head !== scheme + host) {
    const start = scheme ? WITHIN_SEGMENT : { regex: '[^/]+//[^/]*' };
    const tail = withWildcards(host.endsWith('*') ? `*${rest}` : rest, BEFORE_FRAGMENT);
    patterns.push(toPattern([start, ...withWildcards(head, WITHIN_SEGMENT), ...tail, OPEN_END]));
  }
  return patterns;
}

function canonicalHost(host: string): string {
  const international = /\P{ASCII}/u.test(host) ? URL.parse(`http://${host}`)?.host : undefined;
  return international ?? host.toLowerCase();
}

function withWildcards(text: string, wildcard: Piece): Piece[] {
  return text
    .split(/(\*+)/)
    .flatMap((part, index) => (index % 2 ? [wildcard] : spell(part, { regex: '(?:%20|\\+)' })));
}

function spell(text: string, space: Piece): Piece[] {
  return (text.toWellFormed().match(/%[\da-f]{2}|./gisu) ?? []).map((unit) => {
    if (unit === ' ') return space;
    if (/^%../.test(unit)) return percentEncoded(unit);
    if (/[^!-~]/.test(unit)) return percentEncoded(encodeURIComponent(unit));
    if (!SOMETIMES_ENCODED.test(unit)) return literal(unit);
    return { regex: `(?:${literal(unit).regex}|(?i:%${unit.charCodeAt(0).toString(16)}))` };
  });
}

/** Chrome keeps hex digits in the case that the page wrote them. */
function percentEncoded(escapes: string): Piece {
  return /[a-f]/i.test(escapes) ? { regex: `(?i:${escapes})` } : literal(escapes);
}

function literal(text: string): Piece {
  return { regex: text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), text };
}

function toPattern(pieces: Piece[]): UrlPattern {
  const runs = [''];
  for (const { text } of pieces) {
    if (text !== undefined) runs[runs.length - 1] += text;
    else if (runs.length === 1 || runs.at(-1) !== '') runs.push('');
  }
  return { regex: `^${pieces.map((piece) => piece.regex).join('')}`, runs };
}
