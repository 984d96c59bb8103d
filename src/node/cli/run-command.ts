import path from 'node:path';
import { type Command, Option } from 'commander';
import { InputError } from '../../base/errors.ts';
import { toJUnit } from '../../reports/junit.ts';
import { DEFAULT_VIEWPORTS, storyboardFiles, type Viewport } from '../../reports/storyboard.ts';
import { convert } from '../../session/convert.ts';
import { DEFAULT_REPLAY, type ReplayOptions } from '../../session/replay/replay.ts';
import { whenClosed } from '../browser-source.ts';
import { writeTo } from '../files.ts';
import { planRuns, type RunChoices } from '../plan-runs.ts';
import { runScenarios, type ScenarioOutcome } from '../run-scenarios.ts';
import { KEEP_SECRETS, reportConversion } from './convert-command.ts';
import { SHARED_OPTIONS, type SharedOptions, viewportList, withBrowser } from './options.ts';
import { RunProgress } from './run-progress.ts';
import { EXIT, Terminal } from './terminal.ts';

interface RunFlags extends SharedOptions, RunChoices {
  junit?: string;
  storyboard?: string;
  viewports?: Viewport[];
  record?: string;
  keepSecrets?: boolean;
  replaySpeed: ReplayOptions['speed'];
  onMiss: ReplayOptions['onMiss'];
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
  const completePlan = await planRuns(files, flags);
  await withBrowser(flags, async (source) => {
    const runs = await completePlan(source);
    if (flags.record && runs.length > 1)
      throw new InputError(
        `--record takes one scenario, and there are ${runs.length}. Choose one with --grep`,
      );
    const terminal = new Terminal(flags.json);
    const progress = new RunProgress(terminal, runs.length);
    const outcomes = await runScenarios(source, runs, {
      workers: flags.workers,
      until: flags.until,
      out: flags.out,
      replayOptions: { scope: flags.replayScope, speed: flags.replaySpeed, onMiss: flags.onMiss },
      viewports: flags.storyboard ? (flags.viewports ?? DEFAULT_VIEWPORTS) : [],
      records: Boolean(flags.record),
      keepsPages: Boolean(flags.headed),
      onStep: (scenario, { name }) => progress.step(scenario, name),
      onResult: (scenario, result) => progress.finish(scenario, result),
    });

    // A file that cannot be written costs neither the other files nor the summary.
    const writes = [saveRecording, saveJUnit, saveStoryboard].map((save) => save(outcomes, flags, terminal));
    await Promise.allSettled(writes);
    printSummary(outcomes, flags, terminal);
    await Promise.all(writes);

    const pages = outcomes.flatMap(({ page }) => page ?? []);
    if (pages.length > 0)
      terminal.line('Staying at the last step. Close the browser or press Ctrl-C to stop.');
    await Promise.all(pages.map(whenClosed));
  });
}

async function saveRecording(
  [outcome]: ScenarioOutcome[],
  { record, keepSecrets }: RunFlags,
  terminal: Terminal,
): Promise<void> {
  if (!record || !outcome?.recording) return;
  const converted = convert({ kind: 'session', session: outcome.recording }, 'har', { keepSecrets });
  terminal.line(`Recorded: ${await writeTo(record, converted.pieces)}`);
  reportConversion(converted, terminal);
}

async function saveJUnit(outcomes: ScenarioOutcome[], { junit }: RunFlags): Promise<void> {
  if (junit) await writeTo(junit, toJUnit(outcomes.map(({ result }) => result)));
}

async function saveStoryboard(
  outcomes: ScenarioOutcome[],
  { storyboard }: RunFlags,
  terminal: Terminal,
): Promise<void> {
  if (!storyboard) return;
  for (const [name, bytes] of Object.entries(storyboardFiles(outcomes.map(({ story }) => story))))
    await writeTo(path.join(storyboard, name), bytes);
  terminal.line(`Storyboard: ${path.join(storyboard, 'index.html')}`);
}

function printSummary(outcomes: ScenarioOutcome[], { json }: RunFlags, terminal: Terminal): void {
  const results = outcomes.map(({ result }) => result);
  const failed = results.filter(({ failure }) => failure).length;
  const passed = results.length - failed;
  terminal.line(`${passed} passed, ${failed} failed`);
  if (json) console.log(JSON.stringify({ passed, failed, results }, null, 2));
  process.exitCode = failed > 0 ? EXIT.failed : EXIT.passed;
}
