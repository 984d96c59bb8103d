import { stringifyJson } from '../base/json.ts';
import { plural } from '../base/words.ts';
import { type Action, faultOf, messageStepOf } from './action.ts';
import { operationOf } from './endpoints/operations.ts';
import { type Match, queryPairs } from './match-schema.ts';
import type { MessageFilter } from './messages/message.ts';
import { isEnding } from './messages/message-step.ts';
import type { Rule, When } from './rule.ts';

/** A rule as one sentence, such as "Hold PUT /api/todos/:id". An origin equal to `site` goes without saying. */
export function describeRule(
  { match, when, action }: Pick<Rule, 'match' | 'when' | 'action'>,
  site?: string,
): string {
  if (!match.message) {
    const sentence = (match.call ? describeCallAction : describeAction)(action, describeMatch(match, site));
    return [sentence, ...describeSchedule(when, 'call')].join(', ');
  }
  if (!isEnding(messageStepOf(action)))
    return [
      describeMessageAction(action, describeMatch(match, site)),
      ...describeSchedule(when, 'message'),
    ].join(', ');
  const { skip, times, probability } = when ?? {};
  const kind = describeMessages(match.message, 'message');
  const place = skip
    ? `after ${skip.toLocaleString('en')} ${describeMessages(match.message, skip === 1 ? 'message' : 'messages')}`
    : `at the next ${kind}`;
  const sentence = describeMessageAction(action, `${describeRequests(match, site)} ${place}`);
  const repeats = times === 1 ? ['once'] : describeSchedule({ times }, 'message');
  return [sentence, ...repeats, ...describeSchedule({ probability }, 'message')].join(', ');
}

export function describeMatch(match: Match, site?: string): string {
  if (match.call) return describeCalls(match, site);
  const requests = describeRequests(match, site);
  return match.message ? `${describeMessages(match.message, 'messages')} on ${requests}` : requests;
}

export function describeMessages({ direction, event, body }: MessageFilter, noun: string): string {
  const words = [
    direction === 'out' && 'outgoing',
    event && `"${event}"`,
    noun,
    body && `with ${quoteBody(body)}`,
  ];
  return words.filter(Boolean).join(' ');
}

function quoteBody(body: NonNullable<Match['body']>): string {
  return typeof body === 'string' ? `"${body}"` : stringifyJson(body);
}

function describeCalls({ call, body, origin: origins = [] }: Match, site?: string): string {
  const origin = [origins].flat().join(' or ');
  const words = [
    call === '*' ? 'every function' : `${call}()`,
    origin && origin !== site && `on ${origin}`,
    body && `with ${quoteBody(body)} in its arguments`,
  ];
  return words.filter(Boolean).join(' ');
}

function describeRequests(match: Match, site?: string): string {
  const { methods, types, path, url, regex, headers, body } = match;
  const operation = operationOf(match);
  const origin = [match.origin ?? []].flat().join(' or ');
  const subject = [methods?.join('/'), operation, path].filter(Boolean).join(' ');
  const extras = [
    ...queryPairs(match).map(([name, value]) => `?${name}=${value}`),
    ...Object.keys(headers ?? {}).map((name) => `its ${name} header`),
    ...(body ? [`${quoteBody(body)} in the body`] : []),
  ];
  const clauses = [
    url && `${subject && (path || operation) ? 'at ' : ''}URLs containing ${url}`,
    regex && `${url || path || operation ? 'and ' : 'URLs '}matching /${regex}/`,
    origin && (origin !== site || !path) && `on ${origin}`,
    extras.length > 0 && `with ${extras.join(' and ')}`,
    types && `(${types.join(', ')})`,
  ];
  const every = `every ${subject && `${subject} `}${match.message ? 'connection' : 'request'}`;
  const noun = path || operation || url || regex ? subject : every;
  return [noun, ...clauses].filter(Boolean).join(' ');
}

export function describeAction(action: Action, target: string): string {
  return faultOf(action).sentence(action, target);
}

export function describeCallAction(action: Action, target: string): string {
  return faultOf(action).sentenceForCall?.(action, target) ?? describeAction(action, target);
}

export function describeMessageAction(action: Action, target: string): string {
  return faultOf(action).onMessage?.sentence?.(action, target) ?? describeAction(action, target);
}

export function messageActionTag(action: Action): string {
  return faultOf(action).onMessage?.tag ?? actionTag(action);
}

/** The word or two that marks a touched row. */
export function actionTag(action: Action): string {
  return faultOf(action).tag?.(action) ?? action.type.charAt(0).toUpperCase() + action.type.slice(1);
}

function describeSchedule(when: When | undefined, noun: string): string[] {
  const { skip, times, probability } = when ?? {};
  const chance = probability === undefined ? [] : [`${Number((probability * 100).toFixed(2))}% of the time`];
  if (times === 1 && probability === undefined)
    return [skip ? `${noun} ${skip + 1} only` : `next ${noun} only`];
  return [
    ...(skip ? [`after ${plural(skip, noun)}`] : []),
    ...(times ? [plural(times, 'time')] : []),
    ...chance,
  ];
}
