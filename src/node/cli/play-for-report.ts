import path from 'node:path';
import type { Page } from 'puppeteer-core';
import { fromBase64 } from '../../base/bytes.ts';
import type { fileNamer } from '../../reports/file-names.ts';
import type { ScenarioResult } from '../../reports/junit.ts';
import type { StoryFrame, Viewport } from '../../reports/storyboard.ts';
import { screenshot, shoot } from '../../runtime/screenshots.ts';
import { CAPTURE_EXTENSIONS, type Capture } from '../../scenario/driver.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import { ScenarioError } from '../../scenario/scenario-error.ts';
import { writeTo } from '../files.ts';
import { type StageOptions, setStage } from '../stage.ts';

export interface ReportOptions extends StageOptions {
  until?: string;
  out: string;
  nameFile: ReturnType<typeof fileNamer>;
  /** For a storyboard. */
  viewports: Viewport[];
}

const RECENT = { count: 8, stale: true };

/** Plays a scenario, gathers the evidence, and leaves the page standing at its last step. */
export async function playForReport(
  page: Page,
  scenario: Scenario,
  { until, out, nameFile, viewports, ...options }: ReportOptions,
): Promise<{ result: ScenarioResult; frames: StoryFrame[] }> {
  const started = Date.now();
  const frames: StoryFrame[] = [];
  const captures: Capture[] = [];
  const save = (name: string, extension: string, bytes: Uint8Array): Promise<string> =>
    writeTo(path.join(out, nameFile([scenario.name, name], extension)), bytes);
  const { run, host, stopRecording } = await setStage(page, scenario, {
    ...options,
    onCapture: (capture) => captures.push(capture),
    async onStepEnd({ name }, { overlay }) {
      frames.push({
        step: name,
        faults: overlay.describe(host.engine.config.site),
        shots: viewports.length > 0 ? await shoot(page, viewports) : [],
      });
    },
  });

  let failure: ScenarioResult['failure'];
  try {
    await run.playThrough(until);
  } catch (error) {
    if (!(error instanceof ScenarioError)) throw error;
    const picture = await screenshot(page);
    failure = {
      step: error.step,
      reason: error.reason,
      requests: [...host.engine.log.all()]
        .slice(-RECENT.count)
        .map(
          (record) =>
            `${record.request.method} ${record.request.url.slice(0, 200)} → ${record.error ?? record.status ?? 'pending'}`,
        ),
      signals: run.journal.recent(['signal'], RECENT),
      screenshot: picture && (await save('failure', 'png', fromBase64(picture))),
    };
  }
  await stopRecording();
  const files = await Promise.all(
    captures.map(({ name, format, bytes }) => save(name, CAPTURE_EXTENSIONS[format], bytes)),
  );
  const steps = frames.map(({ step }) => step);
  return {
    result: {
      name: scenario.name,
      status: failure ? 'failed' : 'passed',
      durationMs: Date.now() - started,
      steps,
      captures: files,
      misses: options.replay && [...options.replay.misses],
      failure,
    },
    frames,
  };
}
