import { type Command, InvalidArgumentError } from 'commander';
import { logFailure } from '../../base/debug-log.ts';
import { stringifyJson } from '../../base/json.ts';
import { LIMITS } from '../../base/limits.ts';
import { plural } from '../../base/words.ts';
import { FAILING, FLAWS, VERDICTS, type Verdict } from '../../sweep/judge/results.ts';
import { MOST_ORDERS, REORDER_BUDGET } from '../../sweep/plan/budget.ts';
import { withoutSecrets } from '../../sweep/plan/fault-scenario.ts';
import {
  ANSWER_FAULT_NAMES,
  expandFaults,
  SWEEP_FAULT_NAMES,
  type SweepFault,
} from '../../sweep/plan/faults.ts';
import { summarize } from '../../sweep/report/report.ts';
import { CleanRunError } from '../../sweep/run/clean-run.ts';
import type { BrowserSource } from '../browser-source.ts';
import { planSweep, type SweepChoices, type SweepTarget } from '../plan-sweep.ts';
import { readScenario } from '../read-inputs.ts';
import { listEndpoints, type SweepFiles, toOutcome, writeSweepFiles } from '../sweep-output.ts';
import { SweepRun, type SweepSettings } from '../sweep-run.ts';
import { countUpTo, SHARED_OPTIONS, type SharedOptions, withBrowser } from './options.ts';
import { announcePages, SweepProgress } from './sweep-progress.ts';
import { EXIT, Terminal } from './terminal.ts';

interface SweepFlags extends SharedOptions, SweepChoices, Omit<SweepSettings, 'workers'>, SweepFiles {
  list?: boolean;
}

/** So that a process that is killed outright leaves a report too. */
const SAVE_EVERY_MS = 3000;

export function addSweepCommand(program: Command): void {
  const command = program
    .command('sweep')
    .description('try every fault on every endpoint of a scenario, or with no file of the page at --base-url')
    .argument('[file]')
    .option('--scenario <name>', 'sweep this scenario of the app’s')
    .option(
      '--faults <list>',
      'which faults, with commas, or "all" for reorder, double-submit and cut too',
      faultList,
      ANSWER_FAULT_NAMES,
    )
    .option(
      '--reorder-budget <orders>',
      'how many orders reorder tries',
      countUpTo(MOST_ORDERS),
      REORDER_BUDGET,
    )
    .option(
      '--crawl <pages>',
      'follow the app’s own links, to this many pages with the first',
      countUpTo(LIMITS.crawledPages),
    )
    .option('--include <endpoint>', 'sweep only these, such as "GET /api/*"; repeatable', addPatterns)
    .option('--exclude <endpoint>', 'leave these out; repeatable', addPatterns)
    .option('--list', 'only find the endpoints, and list them')
    .option('--ignore <selector>', 'do not look at these elements; repeatable', addSelector)
    .option(
      '--fail-on <verdicts>',
      'which verdicts exit with 1, with commas, or "flaws" or "none"',
      verdictList,
      FAILING,
    )
    .option('--live', 'send every run to the server, not only the clean one')
    .option('--baseline <file>', 'accept the flaws in this earlier --json output')
    .option('--junit <file>', 'where the JUnit report goes (default: junit.xml in --out)')
    .option('--markdown <file>', 'where the summary for a pull request goes (default: summary.md in --out)')
    .action(sweepCommand);
  for (const option of SHARED_OPTIONS) command.addOption(option);
}

function namesIn<Name extends string>(text: string, known: readonly Name[]): Name[] {
  return [...new Set(text.split(',').map((name) => name.trim()))].map((name) => {
    const found = known.find((each) => each === name);
    if (!found) throw new InvalidArgumentError(`"${name}" is not one of ${known.join(', ')}.`);
    return found;
  });
}

function faultList(text: string): SweepFault[] {
  return expandFaults(namesIn(text, [...SWEEP_FAULT_NAMES, 'all'] as const));
}

function verdictList(text: string): readonly Verdict[] {
  return namesIn(text, [...VERDICTS, 'flaws', 'none'] as const).flatMap((name) => {
    if (name === 'none') return [];
    return name === 'flaws' ? FLAWS : name;
  });
}

function addPatterns(text: string, earlier: string[] = []): string[] {
  return text.split(',').reduce((all, pattern) => addSelector(pattern, all), earlier);
}

function addSelector(text: string, earlier: string[] = []): string[] {
  if (!text.trim()) throw new InvalidArgumentError('It must not be empty.');
  return [...earlier, text.trim()];
}

async function sweepCommand(file: string | undefined, flags: SweepFlags): Promise<void> {
  const findTarget = await planSweep(file === undefined ? undefined : await readScenario(file), flags);
  const interrupted = new AbortController();
  let sweeping: Promise<void> | undefined;
  const start = async (source: BrowserSource): Promise<void> => {
    sweeping = sweepAndReport(source, await findTarget(source), flags, interrupted.signal);
    await sweeping;
  };
  await withBrowser(flags, start, async () => {
    interrupted.abort();
    await sweeping;
  });
}

async function sweepAndReport(
  source: BrowserSource,
  target: SweepTarget,
  flags: SweepFlags,
  signal: AbortSignal,
): Promise<void> {
  const terminal = new Terminal(flags.json);
  terminal.line(`One clean run of "${target.scenario.name}" goes to the server, with all its writes.`);
  if ((flags.crawl ?? 1) > 1)
    terminal.line(
      `So does one load each of up to ${plural((flags.crawl ?? 1) - 1, 'page')} that its links lead to, with what they send as they load.`,
    );
  try {
    const run = await SweepRun.discover(source, target, flags, signal, (_, added) =>
      announcePages(terminal, added),
    );
    const progress = new SweepProgress(terminal, run);
    if (flags.list) return printList(run, progress, flags);
    progress.start(flags.live ?? false);
    await playAndSave(run, progress, flags, signal);
    await report(run, flags, terminal);
  } catch (error) {
    if (signal.aborted && error === signal.reason) return;
    if (!(error instanceof CleanRunError)) throw error;
    new Terminal(true).line(error.message, 'red');
    process.exitCode = EXIT.failed;
  }
}

function printList({ report, notices }: SweepRun, progress: SweepProgress, { json }: SweepFlags): void {
  progress.list();
  if (json)
    console.log(
      stringifyJson(
        { scenario: report.scenario.name, notices, endpoints: listEndpoints(report), pages: report.pages },
        2,
      ),
    );
}

async function playAndSave(
  run: SweepRun,
  progress: SweepProgress,
  files: SweepFiles,
  signal: AbortSignal,
): Promise<void> {
  let saving: Promise<unknown> = Promise.resolve();
  let savedAt = 0;
  await run.play((result) => {
    progress.finish(result);
    if (Date.now() - savedAt < SAVE_EVERY_MS) return;
    savedAt = Date.now();
    saving = saving
      .then(() => writeSweepFiles(run.report, files))
      .catch(logFailure('save the report so far'));
  }, signal);
  await saving;
}

async function report(run: SweepRun, flags: SweepFlags, terminal: Terminal): Promise<void> {
  const { report: swept } = run;
  const outcome = toOutcome(swept, run.isComplete);
  for (const finding of outcome.findings) finding.scenario = withoutSecrets(finding.scenario);
  // Before the files, so that the results outlast a folder that cannot be written.
  if (flags.json) console.log(stringifyJson(outcome, 2));
  terminal.status('');
  // With no result between, they have only just been said.
  if (run.total > 0) for (const notice of swept.notices) terminal.line(notice, 'yellow');
  const sheet = await writeSweepFiles(swept, flags);
  terminal.line(`${summarize(swept.results)}. Contact sheet: ${sheet}`);
  process.exitCode = outcome.passed ? EXIT.passed : EXIT.failed;
}
