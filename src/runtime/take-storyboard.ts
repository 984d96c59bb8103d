import { InputError, messageOf } from '../base/errors.ts';
import type { Story, StoryFrame, Viewport } from '../reports/storyboard.ts';
import type { Step } from '../scenario/scenario.ts';
import { ScenarioError } from '../scenario/scenario-error.ts';
import type { RunHandle } from './create-run.ts';
import { toFailure } from './run-failure.ts';
import { screenshotsAt } from './screenshots.ts';

export interface StoryboardOptions {
  /** The last step to play. */
  until?: string;
  /** With none, the frames have no pictures. */
  viewports: Viewport[];
  /** Awaited before the page is pictured. */
  permitPictures?(url: string): Promise<void>;
}

export interface TakenStory extends Story {
  /** Set if the failure is that the scenario could not be started as it was given. */
  refusal?: InputError;
}

/** Plays a run, with a frame for each step that it completes. A failure is part of the story, and never rejects. */
export async function takeStoryboard(
  { run, driver }: RunHandle,
  { until, viewports, permitPictures }: StoryboardOptions,
): Promise<TakenStory> {
  const { scenario } = run;
  const frames: StoryFrame[] = [];
  const addFrame = async ({ name }: Step): Promise<void> => {
    try {
      await permitPictures?.(driver.page.url());
      const faults = run.overlay.describe(driver.host.engine.config.site);
      frames.push({ step: name, faults, shots: await screenshotsAt(driver.page, viewports) });
    } catch (error) {
      throw new ScenarioError(scenario.name, name, `its pictures could not be taken: ${messageOf(error)}`);
    }
  };
  try {
    await run.playThrough(until, addFrame);
    return { scenario, frames };
  } catch (error) {
    return {
      scenario,
      frames,
      failure: toFailure(run, error),
      ...(error instanceof InputError && { refusal: error }),
    };
  }
}
