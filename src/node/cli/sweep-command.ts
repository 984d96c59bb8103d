import path from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import { plural } from '../../base/words.ts';
import { isFlaw, type SweepResult, tally } from '../../sweep/judge/results.ts';
import { SWEEP_FAULT_NAMES, type SweepFault } from '../../sweep/plan/faults.ts';
import { contactSheet } from '../../sweep/report/contact-sheet.ts';
import { CleanRunError } from '../../sweep/run/clean-run.ts';
import { writeTo } from '../files.ts';
import { planSweep, type SweepChoices, sweepScenario } from '../sweep-scenario.ts';
import { SHARED_OPTIONS, type SharedOptions, withBrowser } from './options.ts';
import { SweepProgress } from './sweep-progress.ts';
import { EXIT, Terminal } from './terminal.ts';

interface SweepFlags extends SharedOptions, SweepChoices {
  faults: SweepFault[];
  live?: boolean;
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
  const { faults, live = false, workers } = flags;
  const findTarget = await planSweep(file, flags);
  await withBrowser(flags, async (source) => {
    const target = await findTarget(source);
    const { name } = target.scenario;
    const terminal = new Terminal(flags.json);
    const progress = new SweepProgress(terminal, { faults, live });
    terminal.line(`One clean run of "${name}" goes to the server, with all its writes.`);
    try {
      const results = await sweepScenario(source, target, {
        ...{ faults, live, workers },
        onEndpoints: (endpoints) => progress.start(endpoints),
        onRun: (result) => progress.finishRun(result),
      });
      await report(name, results, flags, terminal);
    } catch (error) {
      if (!(error instanceof CleanRunError)) throw error;
      new Terminal(true).line(error.message, 'red');
      process.exitCode = EXIT.failed;
    }
  });
}

async function report(
  name: string,
  results: SweepResult[],
  { out, json }: SweepFlags,
  terminal: Terminal,
): Promise<void> {
  const flaws = results.filter(isFlaw).length;
  // Before the contact sheet, so that the results outlast a folder that cannot be written.
  if (json) {
    const printed = results.map(({ picture: _picture, actions: _actions, ...result }) => result);
    console.log(JSON.stringify({ scenario: name, flaws, results: printed }, null, 2));
  }
  const sheet = await writeTo(path.join(out, 'index.html'), contactSheet(name, results));
  terminal.line(`${plural(flaws, 'flaw')}: ${tally(results)}. Contact sheet: ${sheet}`);
  const isComplete = results.every(({ verdict }) => verdict !== 'inconclusive');
  process.exitCode = flaws === 0 && isComplete ? EXIT.passed : EXIT.failed;
}
