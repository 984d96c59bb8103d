import { operationOf } from '../../../rules/endpoints/operations.ts';
import { API_TYPES, type ResourceType } from '../../../rules/http.ts';
import type { Match } from '../../../rules/match-schema.ts';
import type { Rule } from '../../../rules/rule.ts';
import { matchedOrigins, originPattern, pathPattern, textPatterns } from '../../../rules/url-pattern.ts';

export type BlockCondition = chrome.declarativeNetRequest.RuleCondition;
type ChromeType = NonNullable<BlockCondition['resourceTypes']>[number];
type ChromeMethod = NonNullable<BlockCondition['requestMethods']>[number];

const CHROME_TYPES: Partial<Record<ResourceType, ChromeType[]>> = {
  document: ['main_frame', 'sub_frame'],
  stylesheet: ['stylesheet'],
  script: ['script'],
  image: ['image'],
  font: ['font'],
  media: ['media'],
  websocket: ['websocket'],
  ping: ['ping'],
  cspviolationreport: ['csp_report'],
  fetch: ['xmlhttprequest'],
  xhr: ['xmlhttprequest'],
  eventsource: ['xmlhttprequest'],
};

const EVERY_TYPE: ChromeType[] = [
  ...new Set(Object.values(CHROME_TYPES).flat()),
  'object',
  'webtransport',
  'other',
];

/** OPTIONS is missing on purpose: a rule for it would hit CORS preflights, which rules leave alone. */
const NAMED_METHODS: ChromeMethod[] = ['connect', 'delete', 'get', 'head', 'patch', 'post', 'put'];

/** declarativeNetRequest conditions that together block exactly what the rule does; none if there are no such. */
export function blockConditions({ match, when, action }: Rule): BlockCondition[] {
  if (action.type !== 'block' || Object.keys(when ?? {}).length > 0) return [];
  if (match.query || match.headers || match.body || match.message || match.call || operationOf(match))
    return [];
  const resourceTypes = typesOf(match);
  const methods = methodsOf(match);
  if (!resourceTypes || !methods) return [];
  return expressionsOf(match).map((regexFilter) => ({
    regexFilter,
    isUrlFilterCaseSensitive: true,
    resourceTypes,
    ...methods,
  }));
}

/** Always expressions, since `urlFilter` would also find its text in a fragment. */
function expressionsOf(match: Match): string[] {
  const { url, path, regex } = match;
  const origins = matchedOrigins(match);
  // A condition takes one expression, and RE2 has no "and".
  if ([url, regex, path ?? match.origin].filter(Boolean).length > 1) return [];
  if (regex) return /^\p{ASCII}*$/u.test(regex) ? [regex] : [];
  if (url) return textPatterns(url).map((pattern) => pattern.regex);
  if (path)
    return (origins.length > 0 ? origins : [undefined]).map((origin) => pathPattern(path, origin).regex);
  return origins.length > 0 ? origins.map((origin) => originPattern(origin).regex) : ['.'];
}

function typesOf({ types }: Match): ChromeType[] | undefined {
  if (!types) return EVERY_TYPE;
  const apiTypes = API_TYPES.filter((type) => types.some((each) => each === type));
  if (apiTypes.length % API_TYPES.length !== 0 || types.some((type) => !CHROME_TYPES[type])) return undefined;
  return [...new Set(types.flatMap((type) => CHROME_TYPES[type] ?? []))];
}

function methodsOf({
  methods,
}: Match): Pick<BlockCondition, 'requestMethods' | 'excludedRequestMethods'> | undefined {
  if (!methods) return {};
  const named = NAMED_METHODS.filter((method) => methods.includes(method.toUpperCase()));
  if (named.length < new Set(methods).size) return undefined;
  if (!named.includes('get')) return { requestMethods: named };
  // Listing methods would leave out WebSocket handshakes, which excluding the others does not.
  return {
    excludedRequestMethods: [
      ...NAMED_METHODS.filter((method) => !named.includes(method)),
      'options',
      'other',
    ],
  };
}
