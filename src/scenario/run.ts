import { Countdown } from '../base/countdown.ts';
import { InputError, messageOf } from '../base/errors.ts';
import { parse } from '../base/parse.ts';
import { unlessAborted } from '../base/until.ts';
import { type Command, CommandSchema } from './command-schema.ts';
import type { Context } from './commands/context.ts';
import { actsOnApp, isSetup, opensPage, runCommand } from './commands/run-command.ts';
import { connectionsUsedBy } from './connections-used.ts';
import type { Capture, Driver } from './driver.ts';
import { Journal } from './journal.ts';
import { allCommands, includedScenario, stepsThrough } from './library.ts';
import { resolveReferences, type Variables } from './references.ts';
import { resetApp } from './reset-app.ts';
import { RunOverlay } from './run-overlay.ts';
import { RunWarnings } from './run-warnings.ts';
import type { CommandData, Scenario, Step } from './scenario.ts';
import { ScenarioError } from './scenario-error.ts';
import { fillSecrets, secretsIn } from './secrets.ts';
import { accessesKnownInAdvance, accessesOf, type Permit } from './trust.ts';
import { DEFAULT_WAIT_MS, Waits } from './waits.ts';

export interface RunOptions {
  /** The scenarios that `include` can name. */
  library?: readonly Scenario[];
  /** Replace the scenario's own first values. */
  variables?: Variables;
  /** Without it, the scenario is trusted. */
  permit?: Permit;
  /** Gives the value of a redacted secret. Without it placeholders stay, which is right for a replayed server. */
  askSecret?(name: string): Promise<string>;
  /** The server is a recording, so a reset hook that calls it may fail. */
  isReplayed?: boolean;
  /** A person takes the page over where the run rests, and answers its dialogs from then on. */
  isAttended?: boolean;
  /** Takes the place of the default timeouts: a command with no timeout of its own waits until this aborts. */
  timeLimit?: AbortSignal;
  /** Awaited before each command that acts on the app. */
  beforeAction?(command: Command): Promise<void>;
  afterAction?(command: Command): void;
  /** Awaited after the app's reset, before the first command. */
  onReady?(): Promise<void> | void;
  onStepStart?(step: Step): void;
  /** Awaited after a step's last command. */
  onStepEnd?(): Promise<void>;
  onCapture?(capture: Capture): void;
}

export const LOAD_MS = 30_000;

/** One run of a scenario. It stays at a step, holds and all, until it is played further or ended. */
export class Run {
  readonly journal = new Journal();
  readonly overlay: RunOverlay;
  readonly warnings: RunWarnings;
  readonly variables: Variables;
  /** How many steps are done. */
  done = 0;
  readonly #ended = new AbortController();
  readonly #secrets = new Map<string, string>();
  readonly #waits: Waits;
  #ending: Promise<unknown> | undefined;
  #stopListening: (() => void)[] | undefined;
  #stepStart = 0;
  #hasActed = false;
  #needsReload = false;
  #isPlaying = false;

  constructor(
    readonly scenario: Scenario,
    private readonly driver: Driver,
    private readonly options: RunOptions = {},
  ) {
    this.warnings = new RunWarnings(driver.pipeline, this.journal);
    this.overlay = new RunOverlay(driver, (rule) => this.warnings.expectToFire(rule));
    this.#waits = new Waits(this.journal, driver.traffic, driver.pipeline.held);
    this.variables = { ...scenario.variables, ...options.variables };
  }

  /** Aborts when the run is halted or ended. */
  get signal(): AbortSignal {
    return this.#ended.signal;
  }

  get isEnded(): boolean {
    return this.#ended.signal.aborted;
  }

  /** Plays on through the named step, or to the end. Rejects with a `ScenarioError` if a step fails. */
  async playThrough(last?: string, afterStep?: (step: Step) => Promise<void>): Promise<void> {
    const { scenario, driver, options } = this;
    const commands = allCommands(scenario, options.library ?? [], last);
    for (const command of commands) {
      const lacking = driver.lacks?.(command);
      if (lacking) throw new InputError(`"${scenario.name}" uses ${lacking}`);
    }
    driver.prepare?.(commands);
    if (driver.baseUrl) await options.permit?.(accessesKnownInAdvance(commands, driver.baseUrl));
    for (const name of secretsIn(JSON.stringify(commands))) {
      if (options.askSecret && !this.#secrets.has(name))
        this.#secrets.set(name, await options.askSecret(name));
    }
    this.#isPlaying = true;
    try {
      for (const step of stepsThrough(scenario, last).slice(this.done)) {
        await this.#advance(step, commands);
        await afterStep?.(step);
      }
    } finally {
      this.#isPlaying = false;
      driver.rest?.();
    }
  }

  /** Stops playing, and leaves what is armed as it is. */
  halt(): void {
    this.#ended.abort(new Error('the run was stopped'));
  }

  /** Undoes all that the run armed. What it holds is released, or else aborted. */
  async end(held: 'release' | 'abort' = 'release'): Promise<void> {
    this.halt();
    for (const stop of this.#stopListening ?? []) stop();
    if (held === 'abort') this.overlay.abortHeld();
    // Only once, since the host may have gone on to another run.
    this.#ending ??= Promise.all([this.overlay.remove(), this.driver.restore?.()]);
    await this.#ending;
  }

  async #advance(step: Step, commands: CommandData[]): Promise<void> {
    const { scenario, options } = this;
    options.onStepStart?.(step);
    try {
      if (!this.#stopListening) await this.#begin(commands);
      await this.overlay.endStep();
      await this.#playStep(step, scenario);
      await options.onStepEnd?.();
    } catch (error) {
      throw new ScenarioError(scenario.name, step.name, messageOf(error));
    }
    this.done++;
  }

  async #begin(commands: CommandData[]): Promise<void> {
    const { driver, journal } = this;
    this.#ended.signal.throwIfAborted();
    this.#stopListening = [
      driver.app.signalled.on((signal) => journal.add({ kind: 'signal', ...signal })),
      driver.traffic.events.on((event) => journal.add(event)),
      driver.traffic.messages.on((event) => journal.addMessage(event)),
      ...this.warnings.listen(),
      ...this.#waits.history.listen(),
    ];
    const stopAnswering = driver.watchDialogs?.((dialog, isAttended) =>
      this.warnings.dialogs.answer(
        dialog,
        isAttended || (this.options.isAttended === true && !this.#isPlaying),
      ),
    );
    if (stopAnswering) this.#stopListening.push(stopAnswering);
    this.overlay.connections = connectionsUsedBy(this.#everyCommand() ?? commands);
    await this.#withTimeout(this.#byDefault(LOAD_MS), (context) =>
      resetApp(context, this.options.isReplayed === true),
    );
    await driver.flush();
    journal.lookBackTo(journal.position);
    await this.options.onReady?.();
    await this.#armRulesOf(this.scenario);
    this.#needsReload = !opensPage(commands);
  }

  /** Those of the later steps too. None if one of them cannot be played, which is said when its turn comes. */
  #everyCommand(): CommandData[] | undefined {
    try {
      return allCommands(this.scenario, this.options.library ?? []);
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  async #armRulesOf(scenario: Scenario): Promise<void> {
    for (const rule of scenario.rules ?? []) await this.#play({ type: 'arm', ...rule }, scenario, '');
  }

  async #playStep(step: Step, scenario: Scenario): Promise<void> {
    await this.driver.flush();
    this.#stepStart = this.journal.position;
    for (const command of step.do) {
      if (command.type === 'include') await this.#include(command);
      else await this.#play(command, scenario, step.name);
    }
    await this.#reloadIfNeeded();
  }

  async #include(command: Extract<CommandData, { type: 'include' }>): Promise<void> {
    const included = includedScenario(command.scenario, this.options.library ?? []);
    const local = {
      ...included.variables,
      ...(resolveReferences(command.args ?? {}, this.variables) as Variables),
    };
    const outer = { ...this.variables };
    Object.assign(this.variables, local);
    await this.#armRulesOf(included);
    for (const step of stepsThrough(
      included,
      typeof command.until === 'string' ? command.until : undefined,
    )) {
      const before = this.overlay.rules;
      await this.#playStep(step, included).catch((error: unknown) => {
        throw new Error(`in the included "${included.name}", step "${step.name}": ${messageOf(error)}`);
      });
      await this.overlay.endStep(before);
    }
    if (typeof command.as === 'string') this.variables[command.as] = { ...this.variables };
    // Arguments are the included scenario's alone. What it stored with `as` stays.
    for (const name of Object.keys(local)) {
      if (Object.hasOwn(outer, name)) this.variables[name] = outer[name];
      else delete this.variables[name];
    }
  }

  async #play(data: CommandData, scenario: Scenario, stepName: string): Promise<void> {
    const command = parse(CommandSchema, resolveReferences(fillSecrets(data, this.#secrets), this.variables));
    if (command.type === 'include') return;
    if (!isSetup(command)) await this.#reloadIfNeeded();
    if (actsOnApp(command)) {
      await this.options.beforeAction?.(command);
      this.#lookBackForAction();
    }
    const timeout =
      command.timeout ??
      (['navigate', 'route', 'capture'].includes(command.type)
        ? this.#byDefault(LOAD_MS)
        : (scenario.timeout ?? this.#byDefault(DEFAULT_WAIT_MS)));
    const result = await this.#withTimeout(
      timeout,
      async (context) => {
        await context.permit(accessesOf(command, this.driver.baseUrl));
        return runCommand(command, context);
      },
      stepName,
    );
    if (actsOnApp(command)) this.options.afterAction?.(command);
    if (command.as) this.variables[command.as] = result;
  }

  /** A scenario that does not open a page itself starts from a fresh load of the current one, once its first rules are armed. */
  async #reloadIfNeeded(): Promise<void> {
    if (!this.#needsReload) return;
    this.#needsReload = false;
    this.#lookBackForAction();
    await this.#withTimeout(this.#byDefault(LOAD_MS), (context) => this.driver.reload(context));
  }

  /** Until the first action, all that happens still comes from the run before. */
  #lookBackForAction(): void {
    if (!this.#hasActed) this.#stepStart = this.journal.position;
    this.#hasActed = true;
    this.journal.lookBackTo(this.#stepStart);
  }

  #byDefault(timeout: number): number {
    return this.options.timeLimit ? Infinity : timeout;
  }

  async #withTimeout<Result>(
    timeout: number,
    work: (context: Context) => Promise<Result>,
    stepName = '',
  ): Promise<Result> {
    const { driver, journal, overlay, options } = this;
    this.#ended.signal.throwIfAborted();
    const countdown = new Countdown(timeout, options.timeLimit);
    const signal = AbortSignal.any([this.#ended.signal, countdown.signal]);
    const context: Context = {
      ...{ driver, journal, overlay, signal },
      timeout: countdown.ms,
      waits: this.#waits,
      dialogs: this.warnings.dialogs,
      awaiting: (what, instead) => countdown.awaiting(what, instead),
      untimed: (work) => countdown.pausedFor(work),
      permit: async (accesses) => {
        if (options.permit) await countdown.pausedFor(options.permit(accesses));
        signal.throwIfAborted();
      },
      onCapture: (capture, name = stepName) => options.onCapture?.({ ...capture, name }),
    };
    try {
      return await unlessAborted(work(context), signal);
    } finally {
      countdown.stop();
    }
  }
}
