import { InputError, messageOf } from '../../base/errors.ts';
import type { Command } from '../../scenario/command-schema.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import { isContent, isLoadingSign, without } from '../judge/nodes.ts';
import { type CleanRun, type Moment, NO_PAGE } from '../observe/observations.ts';
import type { PageLink, PageSnapshot } from '../observe/probe/wire.ts';
import {
  type ObservedRun,
  observeRun,
  type Player,
  type SweepRunOptions,
  settleBefore,
} from './observed-run.ts';

/** The clean run did not get through, so there is nothing to compare with. */
export class CleanRunError extends Error {
  override readonly name = 'CleanRunError';
}

/** In the page's time: how long one that is still loading at the scenario's end gets to finish. */
export const LAST_LOAD_MS = 10_000;

/** Plays the scenario with no fault. The run that is recorded takes no pictures, since the next one's are shown. */
export async function playCleanRun(scenario: Scenario, options: SweepRunOptions): Promise<CleanRun> {
  try {
    return await observeRun(
      scenario,
      { ...options, isClean: true },
      (run) => new CleanPlayer(run, options.sink !== undefined),
    );
  } catch (error) {
    options.signal.throwIfAborted();
    if (error instanceof InputError) throw error;
    throw new CleanRunError(`The clean run failed. ${messageOf(error)}`, { cause: error });
  }
}

class CleanPlayer implements Player<CleanRun> {
  readonly #points: Moment[] = [];
  readonly #blockingCalls: CleanRun['blockingCalls'] = [];

  constructor(
    private readonly observed: ObservedRun,
    private readonly isRecorded: boolean,
  ) {}

  async play(): Promise<CleanRun> {
    const { run, driver, observer, exceptions } = this.observed;
    await run.playThrough();
    let links: PageLink[] = [];
    if (!driver.page.isClosed()) {
      observer.network.awaitsStreams = true;
      this.#points.push(await this.#lookWhenLoaded());
      const selector = await observer.probes.badSelector();
      if (selector !== undefined) throw new InputError(`"${selector}" is not a CSS selector`);
      if (this.isRecorded) links = await observer.probes.links();
    }
    const { calls, actions, functions } = observer.log;
    return {
      calls,
      functions: [...functions],
      actions,
      links,
      points: this.#points,
      blockingCalls: this.#blockingCalls,
      exceptions: exceptions(),
    };
  }

  async beforeAction(command: Command): Promise<void> {
    // What the tab showed before the first load is no part of the run.
    if (command.type === 'navigate' && this.#points.length === 0)
      return void this.#points.push({ snapshot: NO_PAGE });
    await settleBefore(command, this.observed);
    this.#points.push(await this.#moment(await this.observed.observer.snapshot(), false));
    await this.observed.observer.resume();
  }

  async #moment(snapshot: PageSnapshot, isLast: boolean): Promise<Moment> {
    const { observer } = this.observed;
    this.#blockingCalls.push(...(await observer.probes.takeBlockingCalls()));
    return { snapshot, picture: this.isRecorded ? undefined : await observer.picture(snapshot, isLast) };
  }

  /** No action follows that would wait for the page. A sign of loading that never goes is an ornament. */
  async #lookWhenLoaded(): Promise<Moment> {
    const { observer } = this.observed;
    await observer.settle();
    const shown = await observer.snapshot();
    const hasContent = ({ nodes }: PageSnapshot): boolean => nodes.some(isContent);
    const signs = shown.nodes.filter(isLoadingSign);
    const isLoaded = signs.length === 0 && hasContent(shown);
    const first = await this.#moment(shown, isLoaded);
    if (isLoaded) return first;

    let hasLoaded = false;
    await observer.skip(LAST_LOAD_MS, {
      isOver: () => hasLoaded,
      async onChange() {
        const snapshot = await observer.snapshot();
        hasLoaded = signs.length > 0 ? without(signs, snapshot.nodes).length > 0 : hasContent(snapshot);
      },
    });
    if (!hasLoaded) return first;
    await observer.settle();
    return this.#moment(await observer.snapshot(), true);
  }
}
