import * as v from 'valibot';
import type { Action } from '../rules/action-schema.ts';
import { headerValue, toHeaders } from '../rules/headers.ts';
import type { HttpRequest } from '../rules/http.ts';
import type { Match } from '../rules/match-schema.ts';
import { destinationsOf } from '../rules/risk.ts';
import { originsOf } from '../rules/url-pattern.ts';
import { type Command, CommandSchema } from './command-schema.ts';
import type { CommandData } from './scenario.ts';

/** Something that a scenario would do to the origin of a URL, worded to go before that origin. */
export interface Reach {
  url: string;
  to: string;
}

/** Resolves if the scenario may go on, which may take asking the user. */
export type Permit = (reaches: Reach[]) => Promise<void>;

/** What can be told before a run. The rest is told as each command comes up, with its references filled in. */
export function foreseeReaches(commands: CommandData[], baseUrl: string): Reach[] {
  return commands.flatMap((data) => {
    const parsed = v.safeParse(CommandSchema, data);
    return parsed.success ? reachesOf(parsed.output, baseUrl) : [];
  });
}

export function reachesOf(command: Command, baseUrl: string | undefined): Reach[] {
  const reach = (url: string | undefined, to: string): Reach[] => {
    const resolved = url === undefined ? undefined : URL.parse(url, baseUrl)?.href;
    return resolved ? [{ url: resolved, to }] : [];
  };
  switch (command.type) {
    case 'navigate':
      return reach(command.url, 'navigate to');
    case 'arm': {
      const { types = ['document'] } = command.match;
      const named = namedOrigins(command.match).flatMap((url) =>
        types.flatMap((type) => reachesOfAction(command.action, { url, type }, baseUrl)),
      );
      return [...named, ...destinations(command.action, baseUrl)];
    }
    case 'conditions':
      return [
        ...(command.cookies ?? []).flatMap(({ url }) => reach(url, 'set cookies on')),
        ...reach(command.credentials?.origin, 'send headers to'),
      ];
    case 'waitForRequest':
    case 'waitForResponse':
      return command.as ? namedOrigins(command.match).flatMap((url) => reach(url, 'read traffic of')) : [];
    default:
      return [];
  }
}

/** Breaking a request, or answering an API call, needs no leave. Speaking for or to an origin does. */
export function reachesOfAction(
  action: Action,
  { url, type }: Pick<HttpRequest, 'url' | 'type'>,
  baseUrl: string | undefined,
): Reach[] {
  const reaches = destinations(action, baseUrl);
  if (action.type === 'rewrite') reaches.push({ url, to: 'rewrite the traffic of' });
  if (action.type !== 'respond') return reaches;
  if (['document', 'script', 'other', 'prefetch'].includes(type))
    reaches.push({ url, to: 'answer for documents or scripts of' });
  if (headerValue(toHeaders(action.headers), 'set-cookie') !== undefined)
    reaches.push({ url, to: 'set cookies on' });
  return reaches;
}

function destinations(action: Action, baseUrl: string | undefined): Reach[] {
  return baseUrl
    ? destinationsOf({ action }, baseUrl).map(({ href }) => ({ url: href, to: 'send requests to' }))
    : [];
}

function namedOrigins(match: Match): string[] {
  const inText = match.url?.match(/^https?:\/\/[^/*]+/i)?.[0];
  return [...originsOf(match), ...(inText && URL.canParse(inText) ? [inText] : [])];
}
