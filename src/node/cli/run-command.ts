import path from 'node:path';
import { type Command, Option } from 'commander';
import pLimit from 'p-limit';
import type { Page } from 'puppeteer-core';
import { InputError } from '../../base/errors.ts';
import { fileNamer } from '../../reports/file-names.ts';
import { type ScenarioResult, toJUnit } from '../../reports/junit.ts';
import { DEFAULT_VIEWPORTS, type Story, storyboardFiles, type Viewport } from '../../reports/storyboard.ts';
import { selfContained, stepsThrough } from '../../scenario/library.ts';
import type { Scenario, Step } from '../../scenario/scenario.ts';
import { convert } from '../../session/convert.ts';
import { MemorySink } from '../../session/recording/session-recorder.ts';
import { DEFAULT_REPLAY, Replay, type ReplayOptions } from '../../session/replay/replay.ts';
import type { Session } from '../../session/session.ts';
import { requireServer } from '../browser-source.ts';
import { writeTo } from '../files.ts';
import {
  choose,
  firstUrl,
  includesStrangers,
  readApp,
  readRules,
  readScenario,
  readSession,
} from './choose-scenarios.ts';
import { KEEP_SECRETS, reportConversion } from './convert-command.ts';
import { SHARED_OPTIONS, type SharedOptions, viewportList, withBrowser } from './options.ts';
import { playForReport } from './play-for-report.ts';
import { RunProgress } from './run-progress.ts';
import { EXIT, Terminal } from './terminal.ts';

interface RunFlags extends SharedOptions {
  rules?: string;
  until?: string;
  grep?: string;
  junit?: string;
  storyboard?: string;
  viewports?: Viewport[];
  record?: string;
  keepSecrets?: boolean;
  replay?: string;
  replayScope: ReplayOptions['scope'];
  replaySpeed: ReplayOptions['speed'];
  onMiss: ReplayOptions['onMiss'];
  live?: boolean;
}

export function addRunCommand(program: Command): void {
  const command = program
    .command('run')
    .description(
      'play scenarios, sessions or Recorder flows, or with none the scenarios that the app publishes',
    )
    .argument('[files...]')
    .option('--rules <file>', 'arm these rules beneath each scenario')
    .option('--until <step>', 'stop after this step')
    .option('--grep <pattern>', 'play only scenarios whose name matches')
    .option('--headed', 'show the browser, and stay at the last step')
    .option('--junit <file>', 'write a JUnit report')
    .option('--storyboard <dir>', 'write a gallery of every step')
    .option('--viewports <sizes>', 'the storyboard’s sizes (default: 1280x800,390x800)', viewportList)
    .option('--record <file>', 'save the run as a session')
    .addOption(KEEP_SECRETS)
    .option('--replay <file>', 'answer requests from this session or HAR')
    .addOption(
      new Option('--replay-scope <scope>', 'what is answered')
        .choices(['all', 'api'])
        .default(DEFAULT_REPLAY.scope),
    )
    .addOption(
      new Option('--replay-speed <speed>', 'how fast')
        .choices(['instant', 'recorded'])
        .default(DEFAULT_REPLAY.speed),
    )
    .addOption(
      new Option('--on-miss <what>', 'what a request with no recorded answer does')
        .choices(['fail', 'pass'])
        .default(DEFAULT_REPLAY.onMiss),
    )
    .addOption(new Option('--live', 'play a session against the real server').conflicts('replay'))
    .action(run);
  for (const option of SHARED_OPTIONS) command.addOption(option);
}

async function run(files: string[], flags: RunFlags): Promise<void> {
  const { until, out } = flags;
  if (files.length === 0 && !flags.baseUrl)
    throw new InputError('Name scenario files, or give --base-url to play those that the app publishes');
  const read = await pLimit(1).map(files, readScenario);
  const given = read.map(({ scenario }) => scenario);
  const rules = flags.rules ? await readRules(flags.rules) : [];
  const replayed = flags.replay ? await readSession(flags.replay) : undefined;
  const sessionOf = (scenario: Scenario): Session | undefined =>
    read.find((each) => each.scenario === scenario)?.session;
  const baseUrlOf = (scenario: Scenario): string | undefined =>
    flags.baseUrl ?? (replayed ?? sessionOf(scenario))?.site;
  const answersFor = (scenario: Scenario): Session | undefined =>
    flags.live ? undefined : (replayed ?? sessionOf(scenario));

  const asksApp = files.length === 0 || includesStrangers(given);
  // Bad input is worth knowing of before a browser has started.
  const early = asksApp ? [] : choose(given, given, flags, baseUrlOf);
  const live = early.filter((scenario) => !answersFor(scenario) || flags.replayScope === 'api');
  for (const address of new Set(
    asksApp ? [flags.baseUrl] : live.map((scenario) => baseUrlOf(scenario) ?? firstUrl(scenario, given)),
  )) {
    if (address?.startsWith('http')) await requireServer(address);
  }

  await withBrowser(flags, async (source) => {
    const published = asksApp && flags.baseUrl ? await readApp(source, flags.baseUrl) : [];
    const library = [...given, ...published];
    const scenarios = choose(files.length > 0 ? given : published, library, flags, baseUrlOf);
    if (flags.record && scenarios.length > 1)
      throw new InputError(
        `--record takes one scenario, and there are ${scenarios.length}. Choose one with --grep`,
      );
    const progress = new RunProgress(new Terminal(flags.json), scenarios.length);
    const shared = {
      rules,
      library,
      until,
      out,
      nameFile: fileNamer(),
      viewports: flags.storyboard ? (flags.viewports ?? DEFAULT_VIEWPORTS) : [],
    };
    const openPages: Page[] = [];

    const played = await pLimit(flags.workers).map(scenarios, async (scenario) => {
      const [page, baseUrl, answers] = [await source.newPage(), baseUrlOf(scenario), answersFor(scenario)];
      const site = baseUrl && new URL(baseUrl).origin;
      const isPublished = published.includes(scenario);
      const sink = flags.record ? new MemorySink() : undefined;
      const replay =
        answers &&
        new Replay(answers, site, {
          scope: flags.replayScope,
          speed: flags.replaySpeed,
          onMiss: flags.onMiss,
        });
      const onStepStart = ({ name }: Step): void => progress.step(scenario, name);
      const { result, frames } = await playForReport(page, scenario, {
        ...shared,
        baseUrl,
        isPublished,
        sink,
        replay,
        onStepStart,
      });
      if (flags.headed) openPages.push(page);
      else await source.closePage(page);
      progress.finish(scenario, result);
      if (sink)
        await saveRecording(
          sink.toSession({
            name: scenario.name,
            site,
            scenario: selfContained({ ...scenario, steps: stepsThrough(scenario, until) }, library),
          }),
          flags,
          progress.terminal,
        );
      return {
        result,
        story: { scenario, frames, failure: result.failure, appUrl: isPublished ? baseUrl : undefined },
      };
    });

    await report(played, flags, progress.terminal);
    if (openPages.length > 0)
      progress.terminal.line('Staying at the last step. Close the browser or press Ctrl-C to stop.');
    await Promise.all(openPages.map(closed));
  });
}

async function saveRecording(
  session: Session,
  { record = '', keepSecrets }: RunFlags,
  terminal: Terminal,
): Promise<void> {
  const converted = convert({ kind: 'session', session }, 'har', { keepSecrets });
  terminal.line(`Recorded: ${await writeTo(record, converted.pieces)}`);
  reportConversion(converted, terminal);
}

async function report(
  played: { result: ScenarioResult; story: Story }[],
  { junit, storyboard, json }: RunFlags,
  terminal: Terminal,
): Promise<void> {
  const results = played.map(({ result }) => result);
  const failed = results.filter(({ failure }) => failure).length;
  const passed = results.length - failed;
  if (junit) await writeTo(junit, toJUnit(results));
  if (storyboard) {
    for (const [name, bytes] of Object.entries(storyboardFiles(played.map(({ story }) => story))))
      await writeTo(path.join(storyboard, name), bytes);
    terminal.line(`Storyboard: ${path.join(storyboard, 'index.html')}`);
  }
  terminal.line(`${passed} passed, ${failed} failed`);
  if (json) console.log(JSON.stringify({ passed, failed, results }, null, 2));
  process.exitCode = failed > 0 ? EXIT.failed : EXIT.passed;
}

function closed(page: Page): Promise<unknown> {
  return new Promise((resolve) => {
    if (page.isClosed() || !page.browser().connected) resolve(undefined);
    page.once('close', resolve).browser().once('disconnected', resolve);
  });
}
