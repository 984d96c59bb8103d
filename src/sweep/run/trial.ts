import pLimit from 'p-limit';
import { messageOf } from '../../base/errors.ts';
import { within } from '../../base/timers.ts';
import { until } from '../../base/until.ts';
import type { Action } from '../../rules/action.ts';
import type { Endpoint } from '../../rules/endpoints/endpoint.ts';
import type { Command } from '../../scenario/command-schema.ts';
import { INPUT_COMMANDS } from '../../scenario/commands/run-command.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import { type CleanRun, NO_PAGE, type Trial } from '../observe/observations.ts';
import type { PageSnapshot } from '../observe/probe/wire.ts';
import { LAST_LOAD_MS } from './clean-run.ts';
import {
  type ObservedRun,
  observeRun,
  type Player,
  type RunOptions,
  type SweepRunOptions,
  settleBefore,
} from './observed-run.ts';
import { missesOf } from './swept-page.ts';
import { blockedPageOf, TrialRules, withTrialRules } from './trial-rules.ts';
import { watchAnswer } from './watch-answer.ts';

export interface TrialPlan {
  scenario: Scenario;
  endpoint: Endpoint;
  /** What is done to its answer. The trial begins when the first has acted. */
  actions: Action[];
  clean: CleanRun;
}

export type TrialOutcome = ({ trial: Trial } | { missed: string }) & { warnings: string[] };

/** Real time, for the rest of a click or of some typing after it has sent the request. */
const INPUT_MS = 2000;

/**
 * Plays the scenario until it calls the endpoint, and holds that call until the page is at rest. Then it lets the
 * changed answer through, and watches. So the held page and the faulted one differ by nothing else.
 */
export function playTrial(plan: TrialPlan, options: SweepRunOptions): Promise<TrialOutcome> {
  const blocked = blockedPageOf(plan.clean, plan.endpoint);
  const scenario = withTrialRules(plan.scenario, plan.endpoint, plan.actions, !blocked);
  return observeRun(
    scenario,
    { ...options, isClean: false },
    (observed) => new TrialPlayer(observed, plan, options, blocked ?? NO_PAGE),
  );
}

class TrialPlayer implements Player<TrialOutcome> {
  /** The scenario and the endpoint's calls both have the page looked at, and take turns at it. */
  readonly #inTurn = pLimit(1);
  readonly #rules: TrialRules;
  #trial: Trial | undefined;
  #held: PageSnapshot;
  #actions = 0;
  #sentAfter: number | undefined;
  #exceptionsBefore = 0;
  #input: { done: Promise<void>; end(): void } | undefined;
  #broken: unknown;

  constructor(
    private readonly observed: ObservedRun,
    private readonly plan: TrialPlan,
    private readonly options: Pick<RunOptions, 'signal' | 'replay'>,
    held: PageSnapshot,
  ) {
    this.#held = held;
    this.#rules = new TrialRules(observed, plan.endpoint);
    observed.observer.network.isHeld = (request) => this.#rules.holds(request);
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
      await until(() => this.#rules.hasNews || undefined, driver.pipeline.counted, played.signal).catch(
        () => undefined,
      );
      if (this.#input && !played.signal.aborted) await within(INPUT_MS, this.#input.done);
      await this.#inTurn(() => this.#catchUp(false));
    }
    this.options.signal.throwIfAborted();
    if (this.#broken) throw this.#broken;
    if (!this.#trial) {
      await observer.skip(LAST_LOAD_MS, { isOver: () => this.#rules.hasNews });
      await this.#catchUp(false);
    }
    return this.#outcome(failure);
  }

  async beforeAction(command: Command): Promise<void> {
    const { observer, run } = this.observed;
    const prepare = async (): Promise<void> => {
      if (this.#trial) return;
      if (command.type !== 'navigate' || this.#actions > 0) {
        await settleBefore(command, this.observed, () => this.#rules.hasNews);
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

  /** Deals with a call of the endpoint, if one has come. */
  async #catchUp(isSettled: boolean): Promise<void> {
    const [rules, { observer }] = [this.#rules, this.observed];
    if (this.#trial || !rules.hasNews) return;
    const { isHolding } = rules;
    if (isHolding) {
      if (!isSettled) await observer.settle();
      this.#held = await observer.snapshot();
      this.#sentAfter = this.#actions;
      await rules.release();
    }
    const [held, actions] = [this.#held, this.#actions];
    const nodes = [...held.nodes, ...(this.plan.clean.points[actions]?.snapshot.nodes ?? [])];
    const seen = await watchAnswer(this.observed, rules, { nodes, exceptions: this.#exceptionsBefore });
    this.#trial = seen && { ...seen, held, actions, sentAfter: this.#sentAfter ?? actions };
    if (seen) return;
    if (isHolding) await rules.holdAgain();
    if (!isSettled) await observer.resume();
  }

  #outcome(failure: string | undefined): TrialOutcome {
    const notApplied = this.observed.run.warnings.notApplied.list();
    const warnings = [...notApplied, ...missesOf(this.options)];
    if (this.#trial) return { trial: this.#trial, warnings };
    const wasCalled = this.#sentAfter !== undefined;
    const otherwise = wasCalled
      ? 'The scenario answered the request itself, or the page gave up on it'
      : 'The page did not make the request in this run';
    return { missed: (this.#rules.answers > 0 && notApplied.join(' ')) || failure || otherwise, warnings };
  }
}
