import { Emitter } from '../base/emitter.ts';
import { haveSameItems } from '../base/lists.ts';
import { TextIndex } from '../base/text-index.ts';
import { isCall, isCallRule } from './calls.ts';
import type { HttpRequest } from './http.ts';
import { behaviourOf } from './identity.ts';
import { Matcher, searchTextOf } from './matcher.ts';
import { actsOnRequest, isMessageRule } from './messages/rule-scope.ts';
import type { Rule } from './rule.ts';
import { type Counter, isSpent, reasonToPass } from './schedule.ts';

interface Entry {
  rule: Rule;
  matcher: Matcher;
  counter: Counter;
}

/** A list of rules with their counters. Those that are switched off keep their counts and match nothing. */
export class RuleSet {
  readonly fired = new Emitter<Rule>();
  /** A counter has been set, rather than counted on. */
  readonly counterSet = new Emitter<Counter>();
  #entries = new Map<string, Entry>();
  #enabled: Entry[] = [];
  #index: TextIndex<Entry> | undefined;
  #matches = new WeakMap<HttpRequest, Rule[]>();

  /** A counter starts again when its rule is switched on or changes its behaviour. */
  replace(rules: readonly Rule[]): void {
    const entries = rules.map((rule): Entry => {
      const old = this.#entries.get(rule.id);
      const switchedOn = rule.enabled && !old?.rule.enabled;
      if (old && !switchedOn && behaviourOf(old.rule) === behaviourOf(rule)) return { ...old, rule };
      return { rule, matcher: new Matcher(rule.match), counter: { seen: 0, hits: 0 } };
    });
    this.#entries = new Map(entries.map((entry) => [entry.rule.id, entry]));
    const enabled = entries.filter(({ rule }) => rule.enabled);
    if (
      haveSameItems(
        enabled.map(({ rule }) => rule),
        this.enabled,
      )
    )
      return;
    this.#enabled = enabled;
    this.#index = undefined;
    this.#matches = new WeakMap();
  }

  get enabled(): Rule[] {
    return this.#enabled.map(({ rule }) => rule);
  }

  /** Whether the rule is still here, switched on and doing the same. */
  isActive(rule: Rule): boolean {
    const current = this.#entries.get(rule.id)?.rule;
    return current?.enabled === true && behaviourOf(current) === behaviourOf(rule);
  }

  /** The rules that act on the request as a whole, in list order. Counts nothing. */
  matching(request: HttpRequest): Rule[] {
    return this.matchingAny(request).filter((rule) => actsOnRequest(rule, request));
  }

  /** The rules for the messages of the connection that the request opens. */
  matchingMessagesOf(request: HttpRequest): Rule[] {
    return this.matchingAny(request).filter(isMessageRule);
  }

  /** Every rule whose match the request meets, whatever the rule acts on. */
  matchingAny(request: HttpRequest): Rule[] {
    const rules =
      this.#matches.get(request) ??
      this.#candidates(request)
        .filter(({ rule, matcher }) => isCallRule(rule) === isCall(request) && matcher.matches(request))
        .map(({ rule }) => rule);
    this.#matches.set(request, rules);
    return rules;
  }

  /** The rules that might fire on the call that a CORS preflight announces. */
  expecting(announced: HttpRequest): Rule[] {
    return this.#enabled
      .filter(({ rule, matcher, counter }) => !isSpent(rule.when, counter) && matcher.mayMatch(announced))
      .map(({ rule }) => rule)
      .filter((rule) => actsOnRequest(rule, announced));
  }

  /** Counts a matching request that has reached the rule, and says why it passes if the rule is not due. */
  count(rule: Rule): { passedBecause?: string; nth: number } {
    const counter = this.counterOf(rule);
    const passedBecause = reasonToPass(rule.when, counter);
    counter.seen++;
    if (!passedBecause) {
      counter.hits++;
      this.fired.emit(rule);
    }
    return { passedBecause, nth: counter.seen };
  }

  /** Adds what a page has counted by itself. */
  addCounts(rule: Rule, { seen, hits }: Counter): void {
    const counter = this.counterOf(rule);
    counter.seen += seen;
    counter.hits += hits;
    if (hits > 0) this.fired.emit(rule);
  }

  isSpent(rule: Rule): boolean {
    return isSpent(rule.when, this.counterOf(rule));
  }

  counterOf({ id }: Rule): Counter {
    return this.#entries.get(id)?.counter ?? { seen: 0, hits: 0 };
  }

  /** Copies of the counters that have counted something, by rule id. */
  counters(): Record<string, Counter> {
    const used = [...this.#entries].filter(([, { counter }]) => counter.seen > 0);
    return Object.fromEntries(used.map(([id, { counter }]) => [id, { ...counter }]));
  }

  setCounter(id: string, counter: Counter): void {
    const entry = this.#entries.get(id);
    if (entry) this.counterSet.emit(Object.assign(entry.counter, counter));
  }

  #candidates(request: HttpRequest): Entry[] {
    this.#index ??= new TextIndex(this.#enabled, ({ matcher }) => matcher.needs);
    return this.#index.candidates(searchTextOf(request));
  }
}
