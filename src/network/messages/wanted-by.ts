import type { HttpRequest, ResponseHead } from '../../rules/http.ts';
import type { Match } from '../../rules/match-schema.ts';
import { Matcher } from '../../rules/matcher.ts';
import { isStreamed } from '../body-policy.ts';

export interface ConnectionTraits {
  isHotReload: boolean;
  /** Only of a body. */
  response?: ResponseHead;
}

const matchers = new WeakMap<Match, Matcher>();

/** Whether a match is for this connection. It has to name a dev server's, and a body that may be an ordinary one. */
export function isWantedBy(
  match: Match,
  request: HttpRequest,
  { isHotReload, response }: ConnectionTraits,
): boolean {
  const matcher = matchers.get(match) ?? new Matcher(match);
  matchers.set(match, matcher);
  if (!matcher.matches(request)) return false;
  if (!isHotReload && (!response || isStreamed(response, false))) return true;
  return matcher.names(request) && (!response || isStreamed(response, true));
}
