import { faultOf, riskOf } from '../../rules/action.ts';
import { namesHeader } from '../../rules/headers.ts';
import type { Rule } from '../../rules/rule.ts';
import { isCrossOrigin, type ScriptCall } from './script-view.ts';

/** The request headers that script may not set. Chrome counts `User-Agent` among them. */
const FORBIDDEN_HEADER =
  /^(accept-(charset|encoding)|access-control-request-.*|connection|content-length|cookie2?|date|dnt|expect|host|keep-alive|origin|proxy-.*|referer|sec-.*|te|trailer|transfer-encoding|upgrade|user-agent|via)$/i;

/** The response headers that the browser acts on before script has the response. */
const HIDDEN_HEADER = /^(set-cookie|location)$/i;

/**
 * Whether a rule does what script cannot, or what it must not learn of: a header meant for another origin may be a
 * secret, and a frame of another site could forge a response to see it rewritten. The gate leaves such a rule to the request that the service worker makes.
 */
export function needsNetwork(
  { action }: Rule,
  { request: { url }, origin, mode }: ScriptCall,
  isSite: boolean,
): boolean {
  const risk = riskOf(action);
  if (risk.kind !== 'rewrites') return false;
  const { request, response } = risk;
  if (namesHeader(response?.headers, HIDDEN_HEADER)) return true;
  if (isCrossOrigin(url, origin))
    return !isSite || request !== undefined || faultOf(action).needs.approvedPreflight?.(action) === true;
  return (
    isCrossOrigin(URL.parse(request?.url ?? '', url)?.href ?? url, origin) ||
    namesHeader(request?.headers, mode === 'no-cors' ? /./ : FORBIDDEN_HEADER)
  );
}
