import { Emitter } from '../../../base/emitter.ts';
import { InputError, messageOf } from '../../../base/errors.ts';
import { selfContained } from '../../../scenario/library.ts';
import type { Scenario } from '../../../scenario/scenario.ts';
import { SessionRecorder } from '../../../session/recording/session-recorder.ts';
import { scenarioOfResult } from '../../../sweep/plan/fault-scenario.ts';
import { runCount, type SweepResult } from '../../../sweep/results.ts';
import type { Theatre } from '../../../sweep/run/observed-run.ts';
import { Sweep, type SweepPlan } from '../../../sweep/run/sweep.ts';
import type { ScenarioKey, SweepView } from '../../messages.ts';
import type { Tab } from '../tab/tab.ts';
import type { Direction, Playing } from './player.ts';

/** Sweeps in one tab, one run after another. */
export class TabSweeper {
  readonly changed = new Emitter();
  view: SweepView | undefined;
  results: SweepResult[] = [];
  #swept: { sweep: Sweep; key: ScenarioKey } | undefined;
  #cancel = new AbortController();

  constructor(private readonly tab: Tab) {}

  get isBusy(): boolean {
    return this.view?.phase === 'discovering' || this.view?.phase === 'sweeping';
  }

  async discover(key: ScenarioKey): Promise<void> {
    if (this.isBusy) return;
    const { player } = this.tab;
    this.results = [];
    this.view = {
      name: key.name,
      phase: 'discovering',
      endpoints: [],
      done: 0,
      total: 0,
      startedAt: Date.now(),
      live: false,
    };
    await this.#work('choosing', async (signal) => {
      const { run, site, library } = await player.prepare(key);
      const sweep = new Sweep(this.#theatre(key), selfContained(run.scenario, library), site);
      await sweep.discover(signal);
      this.#swept = { sweep, key };
      this.#update({ endpoints: sweep.endpoints });
    });
  }

  async run(plan: Pick<SweepPlan, 'endpoints' | 'faults' | 'live'>): Promise<void> {
    if (this.isBusy) return;
    const { sweep } = this.#requireSwept();
    this.results = [];
    this.#update({
      phase: 'sweeping',
      done: 0,
      total: runCount(plan.endpoints, plan.faults),
      startedAt: Date.now(),
      live: plan.live,
      error: undefined,
    });
    const onRun = (result?: SweepResult): void => {
      if (result) this.results.push(result);
      this.#update({ done: (this.view?.done ?? 0) + 1 });
    };
    await this.#work('done', async (signal) => void (await sweep.run({ ...plan, onRun }, signal)));
  }

  requireIdle(): void {
    if (this.isBusy) throw new InputError('A sweep is using the tab. Cancel it, or let it finish');
  }

  cancel(): void {
    this.#cancel.abort();
  }

  scenarioOf(index: number): Scenario {
    const result = this.results[index];
    if (!result) throw new InputError('That result went with its sweep');
    return scenarioOfResult(this.#requireSwept().sweep.scenario, result);
  }

  /** Puts the tab into a result's state. */
  async show(index: number): Promise<void> {
    this.requireIdle();
    const { sweep, key } = this.#requireSwept();
    const replay = this.view?.live ? undefined : sweep.newReplay();
    await this.tab.player.playThrough(
      await this.#prepare(key, this.scenarioOf(index), { replay }),
      undefined,
    );
  }

  #theatre(key: ScenarioKey): Theatre {
    return async (scenario, { replay, sink, beforeAction, onReady }) => {
      const { engine, bridge } = this.tab;
      let recorder: SessionRecorder | undefined;
      const { run, driver } = await this.#prepare(key, scenario, {
        ...{ replay, beforeAction, keepsBodies: sink !== undefined },
        async onReady(): Promise<void> {
          if (sink) recorder = new SessionRecorder(engine, driver.port, bridge.app, sink);
          await onReady?.();
        },
      });
      return { run, driver, close: async () => recorder?.stop() };
    };
  }

  #prepare(key: ScenarioKey, scenario: Scenario, direction: ReturnType<Direction>): Promise<Playing> {
    return this.tab.player.prepare(key, () => ({ ...direction, scenario }));
  }

  async #work(after: SweepView['phase'], work: (signal: AbortSignal) => Promise<void>): Promise<void> {
    this.#cancel = new AbortController();
    const { signal } = this.#cancel;
    this.#update({});
    const error = await work(signal).then(() => undefined, messageOf);
    const canceled = signal.aborted;
    await this.tab.player.stop('abort');
    // The page is in whatever state the last fault left it.
    await this.tab.engine.connection?.port.send('Page.reload').catch(() => undefined);
    this.#update({ phase: after, error: canceled ? 'The sweep was canceled.' : error });
  }

  #update(changes: Partial<SweepView>): void {
    if (this.view) this.view = { ...this.view, ...changes };
    this.changed.emit();
  }

  #requireSwept(): { sweep: Sweep; key: ScenarioKey } {
    if (!this.#swept) throw new InputError('Find the endpoints first');
    return this.#swept;
  }
}
