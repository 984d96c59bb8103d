import * as v from 'valibot';
import { LIMITS } from '../../base/limits.ts';
import { groupByName } from '../../base/lists.ts';
import { matchForMock, toCall } from '../../rules/endpoints/endpoint.ts';
import { behaviourOf } from '../../rules/identity.ts';
import { queryPairs } from '../../rules/match-schema.ts';
import { mockBody } from '../../rules/mock-body.ts';
import { mockHeaders } from '../../rules/presets.ts';
import { type Rule, RuleSchema } from '../../rules/rule.ts';
import { allCommands } from '../../scenario/library.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import type { HarEntry } from '../har.ts';
import { contentOf, failureOf, isApiCall, isReplayable, lacksBody, requestOf } from '../har-entry.ts';
import { isFresh } from '../replay/fresh-values.ts';
import type { Omissions } from './omissions.ts';

/** The rules that a scenario arms. */
export function rulesOfScenario(scenario: Scenario, omissions: Omissions): Rule[] {
  const rules = new Map<string, Rule>();
  for (const { type, scope: _scope, timeout: _timeout, as: _as, ...fields } of allCommands(scenario, []).map(
    (command) => ({ scope: undefined, ...command }),
  )) {
    const parsed = type === 'arm' ? v.safeParse(RuleSchema, fields) : undefined;
    if (parsed?.success) rules.set(behaviourOf(parsed.output), parsed.output);
    else
      omissions.add(
        parsed ? 'A rule that reads a variable is left out' : 'A command other than "arm" is left out',
      );
  }
  // A scenario may arm one id again with another rule, and a file may not.
  return [...rules.values()].map((rule, index, all) =>
    all.findIndex(({ id }) => id === rule.id) < index ? { ...rule, id: `${rule.id}-${index}` } : rule,
  );
}

/** Rules that give the recorded answers, each endpoint's in turn. API calls only, if there are any. */
export function mocksOf(entries: HarEntry[], omissions: Omissions): Rule[] {
  const calls = entries.some(isApiCall) ? entries.filter(isApiCall) : entries.filter(isReplayable);
  const usable = calls.filter((entry) => !lacksBody(entry) && entry.response.status !== 304);
  omissions.add('A request that is not an API call is left out', entries.length - calls.length);
  omissions.add('A response whose body was not recorded is left out', calls.length - usable.length);

  const rules = usable.map(toMock).flatMap((mock) => {
    const parsed = v.safeParse(RuleSchema, mock);
    if (!parsed.success) omissions.add('A response that no rule can give is left out');
    return parsed.success ? parsed.output : [];
  });
  const last = new Map(rules.map((rule) => [JSON.stringify(rule.match), rule]));
  omissions.add(
    `A response beyond the limit of ${LIMITS.rulesPerSite.toLocaleString('en')} rules is left out`,
    rules.length - LIMITS.rulesPerSite,
  );
  return (
    rules
      .slice(0, LIMITS.rulesPerSite)
      .map((rule) => (last.get(JSON.stringify(rule.match)) === rule ? rule : { ...rule, when: { times: 1 } }))
      // A rule with no query would also take the requests that have one.
      .sort((one, other) => queryPairs(other.match).length - queryPairs(one.match).length)
  );
}

function toMock(entry: HarEntry, index: number): object {
  const request = requestOf(entry);
  const query = [...new URL(request.url).searchParams].filter(([name, value]) => name && !isFresh(value));
  const match = {
    ...matchForMock(toCall(request)),
    ...(query.length > 0 && { query: groupByName(query) }),
  };
  const error = failureOf(entry);
  const { status, headers, content } = entry.response;
  const recorded = contentOf(content, headers);
  const answer = { type: 'respond', status, headers: mockHeaders(recorded.headers), ...mockBody(recorded) };
  return { id: `recorded-${index + 1}`, match, action: error ? { type: 'fail', error } : answer };
}
