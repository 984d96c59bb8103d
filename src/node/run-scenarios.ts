import path from 'node:path';
import pLimit from 'p-limit';
import type { Page } from 'puppeteer-core';
import { logFailure } from '../base/debug-log.ts';
import { messageOf } from '../base/errors.ts';
import { fileNamer } from '../reports/file-names.ts';
import type { ScenarioResult } from '../reports/junit.ts';
import type { Viewport } from '../reports/storyboard.ts';
import { type PlayedScenario, playForReport } from '../runtime/play-for-report.ts';
import { toFailure } from '../runtime/run-failure.ts';
import type { TakenStory } from '../runtime/take-storyboard.ts';
import { CAPTURE_EXTENSIONS, type Capture } from '../scenario/driver.ts';
import { selfContained, stepsThrough } from '../scenario/library.ts';
import type { Scenario, Step } from '../scenario/scenario.ts';
import { MemorySink } from '../session/recording/session-recorder.ts';
import { Replay, type ReplayOptions } from '../session/replay/replay.ts';
import { gapsOf, type Session } from '../session/session.ts';
import type { BrowserSource } from './browser-source.ts';
import { certificateWarnings, withCertificateAdvice } from './certificates.ts';
import { writeTo } from './files.ts';
import { createRunInBrowser } from './page-run.ts';
import type { PlannedRun } from './plan-runs.ts';

export interface RunScenariosOptions {
  workers: number;
  until?: string;
  replayOptions: ReplayOptions;
  /** For a storyboard. */
  viewports: Viewport[];
  records: boolean;
  /** Leaves each page open at its last step. */
  keepsPages: boolean;
  /** The folder for captures and for screenshots of failures. */
  out: string;
  onStep(scenario: Scenario, step: Step): void;
  onResult(scenario: Scenario, result: ScenarioResult): void;
}

export interface ScenarioOutcome {
  result: ScenarioResult;
  story: TakenStory;
  recording?: Session;
  /** If it was kept open. */
  page?: Page;
}

interface Played extends PlayedScenario, Pick<ScenarioOutcome, 'recording' | 'page'> {
  captures: Capture[];
  misses?: string[];
  loose?: string[];
}

type Save = (name: string, extension: string, bytes: Uint8Array) => Promise<string>;

/**
 * Plays each scenario in a fresh context. Whatever goes wrong in one is that scenario's failure, and the others go on.
 * Rejects only if none could be started as it was given, since then the input is at fault and there is no result.
 */
export async function runScenarios(
  source: BrowserSource,
  runs: PlannedRun[],
  options: RunScenariosOptions,
): Promise<ScenarioOutcome[]> {
  const nameFile = fileNamer();
  const outcomes = await pLimit(options.workers).map(runs, async (planned): Promise<ScenarioOutcome> => {
    const { scenario, isPublished, baseUrl } = planned;
    const started = Date.now();
    const played = await play(source, planned, options).catch(
      (error: unknown): Played => ({
        story: { scenario, frames: [], failure: toFailure({ scenario, done: 0 }, error) },
        captures: [],
        warnings: [],
      }),
    );
    const save: Save = (name, extension, bytes) =>
      writeTo(path.join(options.out, nameFile([scenario.name, name], extension)), bytes);
    const result = await toResult(played, Date.now() - started, save);
    if (!played.story.refusal) options.onResult(scenario, result);
    const story = { ...played.story, failure: result.failure, appUrl: isPublished ? baseUrl : undefined };
    return { result, story, recording: played.recording, page: played.page };
  });

  const refused = outcomes.filter(({ story }) => story.refusal);
  if (refused.length === outcomes.length && refused[0]) throw refused[0].story.refusal;
  for (const { story, result } of refused) options.onResult(story.scenario, result);
  return outcomes;
}

async function play(
  source: BrowserSource,
  { scenario, answers, cautions, ...setup }: PlannedRun,
  { until, viewports, replayOptions, records, keepsPages, onStep }: RunScenariosOptions,
): Promise<Played> {
  const site = setup.baseUrl && new URL(setup.baseUrl).origin;
  const replay = answers && new Replay(answers, site, replayOptions);
  const sink = records ? new MemorySink() : undefined;
  const captures: Capture[] = [];
  const handle = await createRunInBrowser(source, scenario, {
    ...{ ...setup, replay, sink },
    recordsStart: true,
    isAttended: keepsPages,
    onStepStart: (step) => onStep(scenario, step),
    onCapture: (capture) => captures.push(capture),
  });
  try {
    const played = await playForReport(handle, { until, viewports });
    const recording = sink?.toSession({
      name: scenario.name,
      site,
      scenario: selfContained({ ...scenario, steps: stepsThrough(scenario, until) }, setup.library),
    });
    return {
      ...{ ...played, captures, recording },
      warnings: [
        ...played.warnings,
        ...certificateWarnings(handle.driver, played.story.failure?.reason),
        ...cautions,
        ...gapsOf(recording),
      ],
      misses: replay && [...replay.findings.misses],
      loose: replay && [...replay.findings.loose],
      page: keepsPages ? handle.driver.page : undefined,
    };
  } finally {
    if (!keepsPages) await handle.close().catch(logFailure('close a run'));
  }
}

/** Saves the run's files. One that cannot be saved fails the scenario, unless it has failed already. */
async function toResult(
  { story, evidence, captures, misses, loose, warnings }: Played,
  durationMs: number,
  save: Save,
): Promise<ScenarioResult> {
  const { png, requests = [], signals = [] } = evidence ?? {};
  const steps = story.frames.map(({ step }) => step);
  const unsaved: string[] = [];
  const trySave = (...file: Parameters<Save>): Promise<string | undefined> =>
    save(...file).catch((error: unknown) => void unsaved.push(`could not save ${messageOf(error)}`));
  const screenshot = png && (await trySave('failure', 'png', png));
  const files = await Promise.all(
    captures.map(({ name, format, bytes }) => trySave(name, CAPTURE_EXTENSIONS[format], bytes)),
  );

  const reasons = [...(story.failure ? [withCertificateAdvice(story.failure.reason)] : []), ...unsaved];
  const step = story.failure?.step ?? steps.at(-1) ?? '';
  return {
    name: story.scenario.name,
    status: reasons.length > 0 ? 'failed' : 'passed',
    durationMs,
    steps,
    captures: files.filter((file) => file !== undefined),
    misses,
    loose,
    warnings,
    failure:
      reasons.length > 0 ? { step, reason: reasons.join('; '), requests, signals, screenshot } : undefined,
  };
}
