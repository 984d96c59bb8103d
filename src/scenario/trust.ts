import * as v from 'valibot';
import { type Action, riskOf } from '../rules/action.ts';
import { owningUrl } from '../rules/calls.ts';
import type { Risk } from '../rules/fault.ts';
import { headerValue, toHeaders } from '../rules/headers.ts';
import { CODE_TYPES, type HttpRequest } from '../rules/http.ts';
import type { Match } from '../rules/match-schema.ts';
import { destinationsOf } from '../rules/risk.ts';
import { originsOf } from '../rules/url-pattern.ts';
import { type Command, CommandSchema } from './command-schema.ts';
import type { CommandData } from './scenario.ts';

/** Something that a scenario would do to the origin of a URL, worded to go before that origin. */
export interface OriginAccess {
  url: string;
  to: string;
}

/** Resolves if the scenario may go on, which may take asking the user. */
export type Permit = (accesses: OriginAccess[]) => Promise<void>;

/** What can be told before a run. The rest is told as each command comes up, with its references filled in. */
export function accessesKnownInAdvance(commands: CommandData[], baseUrl: string): OriginAccess[] {
  return commands.flatMap((data) => {
    const parsed = v.safeParse(CommandSchema, data);
    return parsed.success ? accessesOf(parsed.output, baseUrl) : [];
  });
}

export function accessesOf(command: Command, baseUrl: string | undefined): OriginAccess[] {
  const access = (url: string | undefined, to: string): OriginAccess[] => {
    const resolved = url === undefined ? undefined : URL.parse(url, baseUrl)?.href;
    return resolved ? [{ url: resolved, to }] : [];
  };
  switch (command.type) {
    case 'navigate':
      return access(command.url, 'navigate to');
    case 'arm': {
      const { types = [command.match.message || command.match.call ? 'fetch' : 'document'] } = command.match;
      const named = namedOrigins(command.match).flatMap((url) =>
        types.flatMap((type) => accessesOfAction(command.action, { url, type }, baseUrl)),
      );
      return [...named, ...destinations(command.action, baseUrl)];
    }
    case 'conditions':
      return [
        ...(command.cookies ?? []).flatMap(({ url }) => access(url, 'set cookies on')),
        ...access(command.credentials?.origin, 'send headers to'),
      ];
    case 'waitForRequest':
    case 'waitForResponse':
    case 'waitForMessage':
      return command.as ? namedOrigins(command.match).flatMap((url) => access(url, 'read traffic of')) : [];
    case 'send':
      return namedOrigins(command.match).flatMap((url) => access(url, 'rewrite the traffic of'));
    default:
      return [];
  }
}

/** Breaking a request, or answering an API call, needs no permission. Answering for an origin, or sending to it, does. */
export function accessesOfAction(
  action: Action,
  request: Pick<HttpRequest, 'url' | 'type' | 'caller'>,
  baseUrl: string | undefined,
): OriginAccess[] {
  const permissions = permissionsFor(riskOf(action), request.type);
  return [...destinations(action, baseUrl), ...permissions.map((to) => ({ url: owningUrl(request), to }))];
}

function permissionsFor(risk: Risk, type: HttpRequest['type']): string[] {
  switch (risk.kind) {
    case 'breaks':
      return [];
    case 'rewrites':
      return ['rewrite the traffic of'];
    case 'answers': {
      const setsCookie = headerValue(toHeaders(risk.response.headers), 'set-cookie') !== undefined;
      return [
        ...(CODE_TYPES.includes(type) ? ['answer for documents or scripts of'] : []),
        ...(setsCookie ? ['set cookies on'] : []),
      ];
    }
  }
}

function destinations(action: Action, baseUrl: string | undefined): OriginAccess[] {
  return baseUrl
    ? destinationsOf({ action }, baseUrl).map(({ href }) => ({ url: href, to: 'send requests to' }))
    : [];
}

function namedOrigins(match: Match): string[] {
  const inText = match.url?.match(/^(http|ws)s?:\/\/[^/*]+/i)?.[0];
  return [...originsOf(match), ...(inText && URL.canParse(inText) ? [inText] : [])];
}
