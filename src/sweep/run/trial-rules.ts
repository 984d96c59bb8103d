import { LONGEST_TIMER_MS } from '../../base/timers.ts';
import type { Action } from '../../rules/action.ts';
import { type Endpoint, matchOf } from '../../rules/endpoints/endpoint.ts';
import type { HttpRequest } from '../../rules/http.ts';
import { Matcher } from '../../rules/matcher.ts';
import { parseRule } from '../../rules/rule.ts';
import type { RunHandle } from '../../runtime/create-run.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import type { CleanRun } from '../observe/observations.ts';
import type { PageSnapshot } from '../observe/probe/wire.ts';
import { withRules } from '../plan/fault-scenario.ts';

import { hitsOf } from './play-script.ts';

const HOLD_RULE = 'sweep-hold';
const faultRule = (index: number): string => `sweep-fault-${index}`;
/** A delay, since that adds to a hold of the scenario's own, where another hold would take its place. */
const HOLD: Action = { type: 'delay', ms: LONGEST_TIMER_MS };
/** An app that has tried this often will never stop. */
const MOST_CALLS = { ofOnePath: 20, inAll: 300 };

export function withTrialRules(
  scenario: Scenario,
  endpoint: Endpoint,
  actions: Action[],
  holds: boolean,
): Scenario {
  const faults = actions.map((action, index) => [faultRule(index), action]);
  return withRules(scenario, endpoint, {
    ...(holds && { [HOLD_RULE]: HOLD }),
    ...Object.fromEntries(faults),
  });
}

/** The page as it was while the clean run waited for the endpoint, if a call of that stops the page. It cannot be held then. */
export function blockedPageOf({ blockingCalls }: CleanRun, endpoint: Endpoint): PageSnapshot | undefined {
  const matcher = new Matcher(matchOf({ ...endpoint, operation: undefined }));
  return blockingCalls.find(({ method, url }) => matcher.matches({ method, url, type: 'xhr', headers: [] }))
    ?.snapshot;
}

/** The rules of one trial: one that holds the endpoint's calls, and those that change their answers. */
export class TrialRules {
  readonly #matcher: Matcher;
  #answersSeen = 0;

  constructor(
    private readonly handle: RunHandle,
    private readonly endpoint: Endpoint,
  ) {
    this.#matcher = new Matcher(matchOf(endpoint));
  }

  get isHolding(): boolean {
    return this.#hitsOf(HOLD_RULE) > 0;
  }

  /** A call is held, or has been answered since `takeAnswer`. */
  get hasNews(): boolean {
    return this.isHolding || this.#hitsOf(faultRule(0)) > this.#answersSeen;
  }

  get answers(): number {
    return this.#answersSeen;
  }

  /** A rule can fire and then find nothing to act on, such as a body that is not JSON. */
  get hasActed(): boolean {
    return this.#faultedCalls().length > 0;
  }

  get isEndless(): boolean {
    if (this.#hitsOf(faultRule(0)) <= MOST_CALLS.ofOnePath) return false;
    const paths = this.#faultedCalls().map(({ url }) => url.split('?')[0]);
    const callsOfLast = paths.filter((path) => path === paths.at(-1)).length;
    return paths.length > MOST_CALLS.inAll || callsOfLast > MOST_CALLS.ofOnePath;
  }

  holds(request: HttpRequest): boolean {
    return this.isHolding && this.#matcher.matches(request);
  }

  /** Whether a call has been answered since this was last asked. */
  takeAnswer(): boolean {
    const before = this.#answersSeen;
    this.#answersSeen = this.#hitsOf(faultRule(0));
    return this.#answersSeen > before;
  }

  release(): Promise<void> {
    return this.handle.run.overlay.disarm([HOLD_RULE]);
  }

  holdAgain(): Promise<void> {
    const rule = parseRule({ id: HOLD_RULE, match: matchOf(this.endpoint), action: HOLD });
    return this.handle.run.overlay.arm(rule, 'scenario');
  }

  #hitsOf(rule: string): number {
    return hitsOf(rule, this.handle);
  }

  #faultedCalls(): HttpRequest[] {
    const { journal, overlay } = this.handle.run;
    const id = overlay.engineIdOf(faultRule(0));
    return journal
      .requests()
      .flatMap(({ request, trace }) =>
        id && trace?.effects.some(({ ruleId }) => ruleId === id) ? request : [],
      );
  }
}
