import { InputError, messageOf } from '../../base/errors.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import { isContent, isLoadingSign, without } from '../judge/nodes.ts';
import { type CleanRun, type Moment, NO_PAGE } from '../observe/observations.ts';
import type { PageSnapshot } from '../observe/probe/wire.ts';
import { type ObservedRun, observeRun, type RunOptions, settleBefore } from './observed-run.ts';

/** The clean run did not get through, so there is nothing to compare with. */
export class CleanRunError extends Error {
  override readonly name = 'CleanRunError';
}

/** In the page's time: how long one that is still loading at the scenario's end gets to finish. */
export const LAST_LOAD_MS = 10_000;

/** Plays the scenario with no fault. Only a run that is not being recorded takes pictures. */
export async function playCleanRun(
  scenario: Scenario,
  options: Omit<RunOptions, 'isClean'>,
): Promise<CleanRun> {
  try {
    return await observeRun(scenario, { ...options, isClean: true }, (observed) => {
      const { observer, run, driver } = observed;
      const points: Moment[] = [];
      const look = async (): Promise<Moment> => {
        const snapshot = await observer.snapshot();
        return { snapshot, picture: options.sink ? undefined : await observer.picture(snapshot) };
      };
      let inputError: InputError | undefined;
      return {
        async beforeAction(command) {
          // What the tab showed before the first load is no part of the run.
          if (command.type === 'navigate' && points.length === 0)
            return void points.push({ snapshot: NO_PAGE });
          await settleBefore(command, observed);
          points.push(
            await look().catch((error: unknown) => {
              if (error instanceof InputError) inputError = error;
              throw error;
            }),
          );
          await observer.resume();
        },
        async play() {
          await run.playThrough().catch((error: unknown) => Promise.reject(inputError ?? error));
          if (!driver.page.isClosed()) points.push(await lookWhenLoaded(observed, look));
          return { points, exceptions: observed.exceptions() };
        },
      };
    });
  } catch (error) {
    options.signal.throwIfAborted();
    if (error instanceof InputError) throw error;
    throw new CleanRunError(`The clean run failed. ${messageOf(error)}`, { cause: error });
  }
}

/** No action follows that would wait for the page. A sign of loading that never goes is an ornament. */
async function lookWhenLoaded({ observer }: ObservedRun, look: () => Promise<Moment>): Promise<Moment> {
  await observer.settle();
  const first = await look();
  const hasContent = ({ nodes }: PageSnapshot): boolean => nodes.some(isContent);
  const signs = first.snapshot.nodes.filter(isLoadingSign);
  if (signs.length === 0 && hasContent(first.snapshot)) return first;

  let hasLoaded = false;
  const end = observer.now + LAST_LOAD_MS;
  await observer.settle({
    notBefore: () => end,
    isOver: () => hasLoaded,
    async onChange() {
      const snapshot = await observer.snapshot();
      hasLoaded = signs.length > 0 ? without(signs, snapshot.nodes).length > 0 : hasContent(snapshot);
    },
  });
  if (!hasLoaded) return first;
  await observer.settle();
  return look();
}
