import { MAY_BE_LONG } from '../../base/long-number.ts';
import { type Action, FAULTS, faultOf } from '../../rules/action.ts';
import { type HeaderChanges, toHeaders } from '../../rules/headers.ts';
import { type Match, queryPairs } from '../../rules/match-schema.ts';
import type { Rule } from '../../rules/rule.ts';
import { originsOf, pathPattern, textPatterns } from '../../rules/url-pattern.ts';
import type { Omissions } from './omissions.ts';
import { APP_HELPERS } from './playwright-app.ts';
import { ELEMENT_HELPERS } from './playwright-elements.ts';
import { INPUT_HELPERS } from './playwright-input.ts';
import { indent, jsonLiteral, literal, quote } from './playwright-literals.ts';

/** Put into a test only if it uses them. */
const HELPERS: Record<string, string> = {
  secret: `function secret(name) {
  if (process.env[name] === undefined) throw new Error(\`Set \${name} to the value that was redacted\`);
  return process.env[name];
}`,
  arm: `/** Handles the requests that match, and gives the function that stops doing so. */
async function arm(target, matches, handle, { skip = 0, times = Infinity } = {}) {
  let calls = 0;
  const handler = (route) => (matches(route.request()) && ++calls > skip && calls <= skip + times ? handle(route) : route.fallback());
  await target.route('**/*', handler);
  return () => target.unroute('**/*', handler);
}`,
  hold: `/** Keeps matching requests waiting until they are released. */
async function hold(page, matches, schedule) {
  const routes = [];
  let holding = true;
  await arm(page, (request) => holding && matches(request), (route) => void routes.push(route), schedule);
  const held = () => expect.poll(() => routes.length).toBeGreaterThan(0);
  const release = (count, handle = (route) => route.fallback()) => Promise.all(routes.splice(0, count).map(handle));
  return { held, release, disarm: () => ((holding = false), release(Infinity)) };
}`,
  afterSkipping: `/** So that each of several like waits has a request of its own. */
function afterSkipping(count, matches) {
  return (each) => matches(each) && count-- <= 0;
}`,
  mentions: String.raw`/** Whether the URL, the body or the headers have these words in a row. */
function mentions(request, name) {
  const words = (text) => ' ' + text.replace(/%[\da-f]{2}|\\[nt]/gi, ' ').match(/[\w.$]+/g)?.join(' ').toLowerCase() + ' ';
  const { cookie, referer, ...headers } = request.headers();
  return words([request.url(), request.postData(), ...Object.entries(headers)].join(' ')).includes(words(name));
}`,
  parseJson: String.raw`/** Keeps a number that a double would change, such as a 64-bit id, as marked text. */
function parseJson(text, reviver) {
  const mark = (token) => (token[0] !== '"' && ${MAY_BE_LONG}.test(token) ? '"\\u0000number ' + token + '"' : token);
  return JSON.parse(text.replace(/^\uFEFF/, '').replace(/"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g, mark), reviver);
}`,
  stringifyJson: String.raw`/** Writes marked numbers as their digits again. */
function stringifyJson(value) {
  return JSON.stringify(value).replace(/"\\u0000number ([\d.eE+-]+)"/g, '$1');
}`,
  ...ELEMENT_HELPERS,
  ...INPUT_HELPERS,
  ...APP_HELPERS,
  ...Object.fromEntries(
    Object.values(FAULTS).flatMap(({ playwright }) => Object.entries(playwright.helpers ?? {})),
  ),
};

/** The source of the helpers that this code calls, and of those that they call. */
export function helpersFor(code: string): string[] {
  const used = new Set([code]);
  for (const source of used)
    for (const [name, helper] of Object.entries(HELPERS)) if (source.includes(`${name}(`)) used.add(helper);
  return Object.values(HELPERS).filter((helper) => used.has(helper));
}

/** Source for a test on a Playwright request, which `request` is the source for. */
export function matchSource(match: Match, omissions: Omissions, request = 'request'): string {
  const { methods, types, path, url, regex, headers, body, graphql, operation } = match;
  const oneOf = (subject: string, values: string[]): string =>
    values.length === 1 ? `${subject} === ${literal(values[0])}` : `${literal(values)}.includes(${subject})`;
  // RE2's inline flags are the one thing in these patterns that JavaScript lacks, and upper-case hex is what Chrome writes.
  const fits = (source: string): string =>
    `${new RegExp(source.replace(/\(\?i:([^)]*)\)/g, (_, hex: string) => hex.toUpperCase()))}.test(${request}.url())`;
  const isPlainPath = path && /^[\w/.~-]*$/.test(path);
  if (body && typeof body !== 'string') omissions.add('A match on part of a JSON body is left out');
  if (operation) omissions.add('An operation is matched by its name, wherever in the request that is');
  const tests = [
    methods && oneOf(`${request}.method()`, methods),
    types && oneOf(`${request}.resourceType()`, types),
    match.origin && oneOf(`new URL(${request}.url()).origin`, originsOf(match)),
    path &&
      (isPlainPath ? oneOf(`new URL(${request}.url()).pathname`, [path]) : fits(pathPattern(path).regex)),
    url &&
      (/^[a-z\d/.:_-]*$/.test(url)
        ? `${request}.url().includes(${literal(url)})`
        : `(${textPatterns(url)
            .map((pattern) => fits(pattern.regex))
            .join(' || ')})`),
    regex &&
      `new RegExp(${quote(regex.replace(/^\(\?i\)/, ''))}${regex.startsWith('(?i)') ? ", 'i'" : ''}).test(${request}.url())`,
    ...queryPairs(match).map(
      ([name, value]) =>
        `new URL(${request}.url()).searchParams.getAll(${quote(name)}).includes(${literal(value)})`,
    ),
    ...Object.entries(headers ?? {}).map(([name, value]) =>
      oneOf(`${request}.headers()[${quote(name.toLowerCase())}]`, [value]),
    ),
    typeof body === 'string' && `${request}.postData()?.includes(${literal(body)})`,
    graphql &&
      `new RegExp(${quote(`\\b${graphql.replace(/\W/g, '.')}\\b`)}).test((${request}.postData() ?? ${request}.url()).replace(/%[\\da-f]{2}/gi, ' '))`,
    operation && `mentions(${request}, ${quote(operation)})`,
  ];
  return tests.filter(Boolean).join(' && ') || 'true';
}

/** False only if the methods or the paths show that no request can meet both. */
export function mayOverlap(one: Match, other: Match): boolean {
  if (one.methods && other.methods && !one.methods.some((method) => other.methods?.includes(method)))
    return false;
  const [first, second] = [one.path, other.path];
  if (!first || !second || `${first}${second}`.includes('*')) return true;
  const [parts, otherParts] = [first.split('/'), second.split('/')];
  return (
    parts.length === otherParts.length &&
    parts.every((part, index) => part === otherParts[index] || `${part}${otherParts[index]}`.includes(':'))
  );
}

/** The lines that arm a rule into a variable. Waits go on the page and answers on its context, so that waits come first. */
export function armSource(
  variable: string,
  { match, when = {}, action }: Rule,
  omissions: Omissions,
): string[] {
  if (when.probability !== undefined)
    omissions.add('A probability is left out, so its rule fires every time');
  if (action.type === 'hold' && action.stage === 'response')
    omissions.add('A held response is held as a request');
  const schedule = when.skip || when.times ? [`${literal({ skip: when.skip, times: when.times })},`] : [];
  const matches = `(request) => ${matchSource(match, omissions)},`;
  if (action.type === 'hold')
    return [`const ${variable} = await hold(`, ...indent(['page,', matches, ...schedule]), ');'];
  const target = faultOf(action).playwright.waits ? 'page,' : 'page.context(),';
  return [
    `const ${variable} = { disarm: await arm(`,
    ...indent([target, matches, `${handlerSource(action, omissions)},`, ...schedule]),
    ') };',
  ];
}

export function handlerSource(action: Action, omissions: Omissions): string {
  const omit = (note: string): void => void omissions.add(note);
  return faultOf(action).playwright.handler(action, { literal, jsonLiteral, quote, flattenHeaders, omit });
}

function flattenHeaders(headers: HeaderChanges): Record<string, string> {
  const flat: Record<string, string> = {};
  for (const { name, value } of toHeaders(headers)) {
    const key = name.toLowerCase();
    flat[key] = Object.hasOwn(flat, key)
      ? `${flat[key]}${key === 'set-cookie' ? '\n' : ', '}${value}`
      : value;
  }
  return flat;
}
