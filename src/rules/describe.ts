import { stringifyJson } from '../base/json.ts';
import { plural } from '../base/words.ts';
import { type Action, faultOf } from './action.ts';
import { operationOf } from './endpoints/operations.ts';
import { type Match, queryPairs } from './match-schema.ts';
import type { Rule, When } from './rule.ts';

/** A rule as one sentence, such as "Hold PUT /api/todos/:id". An origin equal to `site` goes without saying. */
export function describeRule(
  { match, when, action }: Pick<Rule, 'match' | 'when' | 'action'>,
  site?: string,
): string {
  return [describeAction(action, describeMatch(match, site)), ...describeSchedule(when)].join(', ');
}

export function describeMatch(match: Match, site?: string): string {
  const { methods, types, path, url, regex, headers, body } = match;
  const operation = operationOf(match);
  const origin = [match.origin ?? []].flat().join(' or ');
  const subject = [methods?.join('/'), operation, path].filter(Boolean).join(' ');
  const extras = [
    ...queryPairs(match).map(([name, value]) => `?${name}=${value}`),
    ...Object.keys(headers ?? {}).map((name) => `its ${name} header`),
    ...(body ? [`${typeof body === 'string' ? `"${body}"` : stringifyJson(body)} in the body`] : []),
  ];
  const clauses = [
    url && `${subject && (path || operation) ? 'at ' : ''}URLs containing ${url}`,
    regex && `${url || path || operation ? 'and ' : 'URLs '}matching /${regex}/`,
    origin && (origin !== site || !path) && `on ${origin}`,
    extras.length > 0 && `with ${extras.join(' and ')}`,
    types && `(${types.join(', ')})`,
  ];
  const noun = path || operation || url || regex ? subject : `every ${subject && `${subject} `}request`;
  return [noun, ...clauses].filter(Boolean).join(' ');
}

export function describeAction(action: Action, target: string): string {
  return faultOf(action).sentence(action, target);
}

/** The word or two that marks a touched row. */
export function actionTag(action: Action): string {
  return faultOf(action).tag?.(action) ?? action.type.charAt(0).toUpperCase() + action.type.slice(1);
}

function describeSchedule({ skip, times, probability }: When = {}): string[] {
  const chance = probability === undefined ? [] : [`${Number((probability * 100).toFixed(2))}% of the time`];
  if (times === 1 && probability === undefined) return [skip ? `call ${skip + 1} only` : 'next call only'];
  return [
    ...(skip ? [`after ${plural(skip, 'call')}`] : []),
    ...(times ? [plural(times, 'time')] : []),
    ...chance,
  ];
}
