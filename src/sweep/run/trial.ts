import pLimit from 'p-limit';
import { messageOf } from '../../base/errors.ts';
import { LONGEST_TIMER_MS, within } from '../../base/timers.ts';
import { until } from '../../base/until.ts';
import type { Action } from '../../rules/action.ts';
import { type Endpoint, matchOf } from '../../rules/endpoints/endpoint.ts';
import { Matcher } from '../../rules/matcher.ts';
import { parseRule } from '../../rules/rule.ts';
import type { Command } from '../../scenario/command-schema.ts';
import { INPUT_COMMANDS } from '../../scenario/commands/run-command.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import { type CleanRun, NO_PAGE, type Trial } from '../observe/observations.ts';
import { withRules } from '../plan/fault-scenario.ts';
import { LAST_LOAD_MS } from './clean-run.ts';
import { Moments } from './moments.ts';
import { type ObservedRun, observeRun, type Player, type RunOptions, settleBefore } from './observed-run.ts';

export interface TrialPlan {
  scenario: Scenario;
  endpoint: Endpoint;
  /** What is done to its answer. The trial begins when the first has acted. */
  actions: Action[];
  clean: CleanRun;
}

export type TrialOutcome = ({ trial: Trial } | { missed: string }) & { warnings: string[] };

const [WAIT_RULE, FAULT_RULE] = ['sweep-wait', 'sweep-fault-0'];
/** A delay, since it adds to a hold of the scenario's own where another hold would take its place. */
const WAIT: Action = { type: 'delay', ms: LONGEST_TIMER_MS };
/** In the page's time. The longest pause between two retries is 30 s in the usual libraries. */
const PATIENCE_MS = 35_000;
const PROMPT_MS = 100;
/** An app that has tried this often will never stop. */
const MOST_RETRIES = 20;
/** Real time, for the rest of a click or of some typing after it has sent the request. */
const INPUT_MS = 2000;

/**
 * Plays the scenario until it calls the endpoint, and holds that call until the page is at rest. Then it lets the
 * changed answer through, and watches. So the held page and the faulted one differ by nothing else.
 */
export function playTrial(plan: TrialPlan, options: Omit<RunOptions, 'isClean'>): Promise<TrialOutcome> {
  const faults = Object.fromEntries(plan.actions.map((action, index) => [`sweep-fault-${index}`, action]));
  const scenario = withRules(plan.scenario, plan.endpoint, { [WAIT_RULE]: WAIT, ...faults });
  return observeRun(
    scenario,
    { ...options, isClean: false },
    (observed) => new TrialPlayer(observed, plan, options),
  );
}

class TrialPlayer implements Player<TrialOutcome> {
  /** The scenario and the endpoint's calls both have the page looked at, and take turns at it. */
  readonly #inTurn = pLimit(1);
  #trial: Trial | undefined;
  #held = NO_PAGE;
  #actions = 0;
  #sentAfter: number | undefined;
  #hitsSeen = 0;
  #exceptionsBefore = 0;
  #input: { done: Promise<void>; end(): void } | undefined;
  #broken: unknown;

  constructor(
    private readonly observed: ObservedRun,
    private readonly plan: TrialPlan,
    private readonly options: Pick<RunOptions, 'signal' | 'replay'>,
  ) {
    const matcher = new Matcher(matchOf(plan.endpoint));
    observed.observer.network.isHeld = (request) => this.#isWaiting && matcher.matches(request);
  }

  async play(): Promise<TrialOutcome> {
    const { run, driver, observer } = this.observed;
    const played = new AbortController();
    let failure: string | undefined;
    void run
      .playThrough()
      .catch((error: unknown) => {
        if (!run.isEnded) failure = messageOf(error);
      })
      .finally(() => played.abort());
    while (!this.#trial && !played.signal.aborted) {
      // It rejects only when the scenario is over.
      await until(() => this.#hasNews || undefined, driver.pipeline.counted, played.signal).catch(
        () => undefined,
      );
      if (this.#input && !played.signal.aborted) await within(INPUT_MS, this.#input.done);
      await this.#inTurn(() => this.#catchUp(false));
    }
    this.options.signal.throwIfAborted();
    if (this.#broken) throw this.#broken;
    if (!this.#trial) {
      const end = observer.now + LAST_LOAD_MS;
      await observer.settle({ notBefore: () => end, isOver: () => this.#hasNews });
      await this.#catchUp(false);
    }
    return this.#outcome(failure);
  }

  async beforeAction(command: Command): Promise<void> {
    const { observer, run } = this.observed;
    const prepare = async (): Promise<void> => {
      if (this.#trial) return;
      if (command.type !== 'navigate' || this.#actions > 0) {
        await settleBefore(command, this.observed, () => this.#hasNews);
        await this.#catchUp(true);
        if (this.#trial) return;
        // The scenario may be holding the request itself, and this action may release it.
        if (this.#sentAfter !== undefined) this.#held = await observer.snapshot();
        await observer.resume();
      }
      this.#exceptionsBefore = this.observed.exceptions().length;
      this.#actions++;
      if (INPUT_COMMANDS.includes(command.type)) this.#beginInput();
    };
    await this.#inTurn(prepare).catch((error: unknown) => {
      this.#broken = error;
      run.halt();
    });
  }

  afterAction(): void {
    this.#input?.end();
    this.#input = undefined;
  }

  #beginInput(): void {
    let end = (): void => undefined;
    const done = new Promise<void>((resolve) => {
      end = resolve;
    });
    this.#input = { done, end };
  }

  get #isWaiting(): boolean {
    return this.#hitsOf(WAIT_RULE) > 0;
  }

  get #hasNews(): boolean {
    return this.#isWaiting || this.#hitsOf(FAULT_RULE) > this.#hitsSeen;
  }

  #hitsOf(rule: string): number {
    const { run, driver } = this.observed;
    return driver.pipeline.rules.counters()[run.overlay.engineIdOf(rule) ?? '']?.hits ?? 0;
  }

  /** A rule can fire and then find nothing to act on, such as a body that is not JSON. */
  get #hasActed(): boolean {
    const { journal, overlay } = this.observed.run;
    const id = overlay.engineIdOf(FAULT_RULE);
    return journal
      .requests()
      .some(({ trace }) => trace?.effects.some(({ ruleId }) => ruleId && ruleId === id));
  }

  /** Deals with a call of the endpoint, if one has come. */
  async #catchUp(isSettled: boolean): Promise<void> {
    if (this.#trial || !this.#hasNews) return;
    const { observer, run } = this.observed;
    const wasWaiting = this.#isWaiting;
    if (wasWaiting) {
      if (!isSettled) await observer.settle();
      this.#held = await observer.snapshot();
      this.#sentAfter = this.#actions;
      await run.overlay.disarm([WAIT_RULE]);
    }
    this.#trial = await this.#watch();
    if (this.#trial) return;
    const rule = parseRule({ id: WAIT_RULE, match: matchOf(this.plan.endpoint), action: WAIT });
    if (wasWaiting) await run.overlay.arm(rule, 'scenario');
    if (!isSettled) await observer.resume();
  }

  /** Nothing if the fault has yet to act. */
  async #watch(): Promise<Trial | undefined> {
    const { observer, run, exceptions } = this.observed;
    const [held, actions] = [this.#held, this.#actions];
    const moments = new Moments(observer, [
      ...held.nodes,
      ...(this.plan.clean.points[actions]?.snapshot.nodes ?? []),
    ]);
    let answeredAt = observer.now;
    const lastAnswer = (): number => {
      if (this.#hitsOf(FAULT_RULE) > this.#hitsSeen) answeredAt = observer.now;
      this.#hitsSeen = this.#hitsOf(FAULT_RULE);
      return answeredAt;
    };
    const watch = (afterAnswerMs: number): Promise<void> => {
      const from = afterAnswerMs > 0 ? undefined : observer.now;
      return observer.settle({
        notBefore: () => Math.min(lastAnswer() + afterAnswerMs, from ?? Infinity),
        isOver: () => this.#hitsSeen > MOST_RETRIES,
        onChange: (changedAt) => moments.add(changedAt - answeredAt <= PROMPT_MS),
      });
    };

    await watch(0);
    lastAnswer();
    if (!this.#hasActed) return undefined;
    run.halt();
    const settled = await moments.addPictured();
    const early = exceptions().slice(this.#exceptionsBefore);
    await watch(PATIENCE_MS);
    const final = await moments.addPictured();
    const all = exceptions().slice(this.#exceptionsBefore);
    return {
      ...{ actions, sentAfter: this.#sentAfter ?? actions, held, settled, final, moments: moments.all },
      exceptions: all.filter((exception) => early.includes(exception)),
      lateExceptions: all.filter((exception) => !early.includes(exception)),
    };
  }

  #outcome(failure: string | undefined): TrialOutcome {
    const notApplied = this.observed.run.warnings.notApplied.list();
    const misses = [...(this.options.replay?.findings.misses ?? [])];
    const warnings = [
      ...notApplied,
      ...misses.map((call) => `The recording has no answer for ${call}, so that failed too.`),
    ];
    if (this.#trial) return { trial: this.#trial, warnings };
    const wasCalled = this.#sentAfter !== undefined;
    const otherwise = wasCalled
      ? 'The scenario answered the request itself, or the page gave up on it'
      : 'The page did not make the request in this run';
    return { missed: (this.#hitsSeen > 0 && notApplied.join(' ')) || failure || otherwise, warnings };
  }
}
