import { isCall, isCallRule } from '../../rules/calls.ts';
import { describeMatch } from '../../rules/describe.ts';
import { describeRequest } from '../../rules/http.ts';
import { Matcher } from '../../rules/matcher.ts';
import type { Rule } from '../../rules/rule.ts';
import type { RequestHistory } from '../trace.ts';
import { explainPass } from './explain.ts';

/** Names the request that came closest to firing the rule, and what kept it from doing so. */
export function explainNearest(rule: Rule, seen: readonly RequestHistory[]): string {
  const requests = seen.filter(({ request }) => isCall(request) === isCallRule(rule));
  const matcher = new Matcher(rule.match);
  const wanted = pairsOf(describeMatch(rule.match));
  let nearest: { history: RequestHistory; distance: number } | undefined;
  for (const history of requests) {
    const { method, url } = history.request;
    // A mistyped path is one failed condition for every request, so likeness has to decide between them.
    const likeness = overlap(wanted, pairsOf(`${method} ${url.replace(/^\w+:\/\/[^/]+/, '').slice(0, 200)}`));
    const misses = matcher.explainMiss(history.request).length;
    const distance = misses === 0 ? -Infinity : misses - 2 * likeness;
    if (!nearest || distance <= nearest.distance) nearest = { history, distance };
  }
  if (!nearest)
    return isCallRule(rule) ? 'No function that is wrapped in faultable was called.' : 'No request was seen.';
  const { history } = nearest;
  return `The nearest ${isCallRule(rule) ? 'call' : 'request'} was ${describeRequest(history.request)} (${explainPass(rule, history).join('; ')}).`;
}

function pairsOf(text: string): Set<string> {
  return new Set(Array.from(text.slice(1), (_, index) => text.slice(index, index + 2).toLowerCase()));
}

/** The Dice coefficient: 1 for equal sets, and 0 for those with nothing in common. */
function overlap(one: Set<string>, other: Set<string>): number {
  return (2 * [...one].filter((pair) => other.has(pair)).length) / (one.size + other.size);
}
