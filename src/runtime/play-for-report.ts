import { fromBase64 } from '../base/bytes.ts';
import type { ScenarioResult } from '../reports/junit.ts';
import { describeRequest } from '../rules/http.ts';
import type { RunHandle } from './create-run.ts';
import { screenshot } from './screenshots.ts';
import { type StoryboardOptions, type TakenStory, takeStoryboard } from './take-storyboard.ts';

export interface PlayedScenario {
  story: TakenStory;
  warnings: string[];
  /** How things stood when it failed. */
  evidence?: Pick<NonNullable<ScenarioResult['failure']>, 'requests' | 'signals'> & { png?: Uint8Array };
}

const RECENT = { count: 8, stale: true };

/** Plays a run, gathers the evidence of a failure, and leaves the page standing at its last step. */
export async function playForReport(handle: RunHandle, options: StoryboardOptions): Promise<PlayedScenario> {
  const story = await takeStoryboard(handle, options);
  const evidence = story.failure && !story.refusal ? await gatherEvidence(handle) : undefined;
  await handle.stopRecording();
  return { story, evidence, warnings: await warningsOf(handle) };
}

/** Where the run's faults did not act, once all that the page has done so far is known. */
export async function warningsOf({ run, driver }: RunHandle): Promise<string[]> {
  await driver.flush();
  return run.warnings.list();
}

async function gatherEvidence({ run, driver }: RunHandle): Promise<PlayedScenario['evidence']> {
  const picture = await screenshot(driver.page);
  return {
    requests: [...driver.host.engine.log.all()]
      .slice(-RECENT.count)
      .map(({ request, error, status }) => `${describeRequest(request)} → ${error ?? status ?? 'pending'}`),
    signals: run.journal.recent(['signal'], RECENT),
    png: picture ? fromBase64(picture) : undefined,
  };
}
