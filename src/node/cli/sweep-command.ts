import path from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import { InputError } from '../../base/errors.ts';
import { plural } from '../../base/words.ts';
import { selfContained } from '../../scenario/library.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import { pageScenario } from '../../sweep/plan/fault-scenario.ts';
import { parseBaseline } from '../../sweep/report/baseline.ts';
import { contactSheet } from '../../sweep/report/contact-sheet.ts';
import {
  describeTraffic,
  isFlaw,
  nameOf,
  runCount,
  SWEEP_FAULT_NAMES,
  type SweepFault,
  type SweepResult,
  tally,
  timeLeft,
} from '../../sweep/results.ts';
import type { Theatre } from '../../sweep/run/observed-run.ts';
import { CleanRunError, Sweep } from '../../sweep/run/sweep.ts';
import { type BrowserSource, requireServer } from '../browser-source.ts';
import { openJson, writeTo } from '../files.ts';
import { type StageOptions, setStage } from '../stage.ts';
import { choose, firstUrl, includesStrangers, readApp, readScenario } from './choose-scenarios.ts';
import { SHARED_OPTIONS, type SharedOptions, withBrowser } from './options.ts';
import { EXIT, Terminal } from './terminal.ts';

interface SweepFlags extends SharedOptions {
  scenario?: string;
  faults: SweepFault[];
  live?: boolean;
  baseline?: string;
}

export function addSweepCommand(program: Command): void {
  const command = program
    .command('sweep')
    .description('try every fault on every endpoint of a scenario, or with no file of the page at --base-url')
    .argument('[file]')
    .option('--scenario <name>', 'sweep this scenario of the app’s')
    .option('--faults <list>', 'which faults, with commas', faultList, SWEEP_FAULT_NAMES)
    .option('--live', 'send every run to the server, not only the clean one')
    .option('--baseline <file>', 'accept the flaws in this earlier --json output')
    .action(sweepCommand);
  for (const option of SHARED_OPTIONS) command.addOption(option);
}

function faultList(text: string): SweepFault[] {
  return [...new Set(text.split(',').map((name) => name.trim()))].map((name) => {
    const fault = SWEEP_FAULT_NAMES.find((known) => known === name);
    if (!fault) throw new InvalidArgumentError(`"${name}" is not one of ${SWEEP_FAULT_NAMES.join(', ')}.`);
    return fault;
  });
}

async function sweepCommand(file: string | undefined, flags: SweepFlags): Promise<void> {
  const read = file === undefined ? undefined : await readScenario(file);
  const isKnown = flags.baseline ? await openJson(flags.baseline, parseBaseline) : () => false;
  const baseUrl = flags.baseUrl ?? read?.session?.site;
  const given = read?.scenario ?? (baseUrl && pageScenario(baseUrl));
  if (!given) throw new InputError('Name a scenario file, or give --base-url to sweep that page');
  const asksApp = baseUrl !== undefined && (flags.scenario !== undefined || includesStrangers([given]));
  if (!asksApp) choose([given], [given], {}, () => baseUrl);
  const site = new URL(baseUrl ?? firstUrl(given, [given]) ?? '').origin;
  await requireServer(site);

  await withBrowser(flags, async (source) => {
    const published = asksApp ? await readApp(source, baseUrl) : [];
    const scenario =
      flags.scenario === undefined ? given : published.find(({ name }) => name === flags.scenario);
    if (!scenario)
      throw new InputError(
        `The app has no scenario "${flags.scenario}". It has: ${published.map(({ name }) => name).join(', ')}`,
      );
    const sweep = new Sweep(
      theatreIn(source, { baseUrl, isPublished: scenario !== given }),
      selfContained(scenario, published),
      site,
    );
    const terminal = new Terminal(flags.json);
    try {
      await report(scenario, await sweepAll(sweep, flags, isKnown, terminal), flags, terminal);
    } catch (error) {
      if (!(error instanceof CleanRunError)) throw error;
      new Terminal(true).line(error.message, 'red');
      process.exitCode = EXIT.failed;
    }
  });
}

function theatreIn(source: BrowserSource, options: StageOptions): Theatre {
  return async (scenario, setup) => {
    const page = await source.newPage();
    const { run, driver, stopRecording } = await setStage(page, scenario, { ...options, ...setup });
    const close = async (): Promise<void> => {
      await stopRecording();
      // Closing a page lets what it holds go to the server.
      await run.end('abort');
      await source.closePage(page);
    };
    return { run, driver, close };
  };
}

async function sweepAll(
  sweep: Sweep,
  { faults, live = false, workers }: SweepFlags,
  isKnown: (result: SweepResult) => boolean,
  terminal: Terminal,
): Promise<SweepResult[]> {
  const { signal } = new AbortController();
  terminal.line(`One clean run of "${sweep.scenario.name}" goes to the server, with all its writes.`);
  await sweep.discover(signal);
  const { endpoints } = sweep;
  const total = runCount(endpoints, faults);
  terminal.line(
    `It calls ${plural(endpoints.length, 'endpoint')}${endpoints.length > 0 ? `: ${endpoints.map(nameOf).join(', ')}` : ''}.`,
  );
  if (endpoints.length === 0) return [];
  terminal.line(describeTraffic(endpoints, total + 1, live));

  const started = Date.now();
  let done = 0;
  const onRun = (result?: SweepResult): void => {
    done++;
    terminal.status(done < total ? `[${done}/${total}] ${timeLeft(started, done, total)}` : '');
    if (!result) return;
    if (isFlaw(result) && isKnown(result)) result.accepted = true;
    terminal.line(
      `${result.verdict.padEnd(11)} ${nameOf(result)}, ${result.fault}${result.accepted ? ' (accepted)' : ''}. ${result.evidence}`,
      isFlaw(result) ? 'red' : undefined,
    );
  };
  return sweep.run({ endpoints, faults, live, workers, onRun }, signal);
}

async function report(
  { name }: Scenario,
  results: SweepResult[],
  { out, json }: SweepFlags,
  terminal: Terminal,
): Promise<void> {
  const sheet = await writeTo(path.join(out, 'index.html'), contactSheet(name, results));
  const flaws = results.filter(isFlaw).length;
  terminal.line(`${plural(flaws, 'flaw')}: ${tally(results)}. Contact sheet: ${sheet}`);
  if (json)
    console.log(
      JSON.stringify(
        {
          scenario: name,
          flaws,
          results: results.map(({ picture: _picture, actions: _actions, ...result }) => result),
        },
        null,
        2,
      ),
    );
  process.exitCode = flaws > 0 ? EXIT.failed : EXIT.passed;
}
