import path from 'node:path';
import type { Command } from 'commander';
import type { Page } from 'puppeteer-core';
import { mapInPool } from '../../network/pool.ts';
import { fileNamer } from '../../reports/file-names.ts';
import { type ScenarioResult, toJUnit } from '../../reports/junit.ts';
import { DEFAULT_VIEWPORTS, type Story, storyboardFiles, type Viewport } from '../../reports/storyboard.ts';
import { InputError } from '../../rules/input-error.ts';
import { requireServer } from '../browser-source.ts';
import { writeTo } from '../files.ts';
import { choose, includesStrangers, readApp, readRules, readScenario } from './choose-scenarios.ts';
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
}

export function addRunCommand(program: Command): void {
  const command = program
    .command('run')
    .description('play scenario files, or with none the scenarios that the app publishes')
    .argument('[files...]')
    .option('--rules <file>', 'arm these rules beneath each scenario')
    .option('--until <step>', 'stop after this step')
    .option('--grep <pattern>', 'play only scenarios whose name matches')
    .option('--headed', 'show the browser, and stay at the last step')
    .option('--junit <file>', 'write a JUnit report')
    .option('--storyboard <dir>', 'write a gallery of every step')
    .option('--viewports <sizes>', 'the storyboard’s sizes (default: 1280x800,390x800)', viewportList)
    .action(run);
  for (const option of SHARED_OPTIONS) command.addOption(option);
}

async function run(files: string[], flags: RunFlags): Promise<void> {
  const { baseUrl, until, out } = flags;
  if (files.length === 0 && !baseUrl)
    throw new InputError('Name scenario files, or give --base-url to play those that the app publishes');
  const given = await mapInPool(files, 1, readScenario);
  const rules = flags.rules ? await readRules(flags.rules) : [];
  const asksApp = baseUrl !== undefined && (files.length === 0 || includesStrangers(given));
  // Bad input is worth knowing of before a browser has started.
  if (!asksApp) choose(given, given, flags);
  if (baseUrl) await requireServer(baseUrl);

  await withBrowser(flags, async (source) => {
    const published = asksApp ? await readApp(source, baseUrl) : [];
    const library = [...given, ...published];
    const scenarios = choose(files.length > 0 ? given : published, library, flags);
    const progress = new RunProgress(new Terminal(flags.json), scenarios.length);
    const viewports = flags.storyboard ? (flags.viewports ?? DEFAULT_VIEWPORTS) : [];
    const nameFile = fileNamer();
    const openPages: Page[] = [];

    const played = await mapInPool(scenarios, flags.workers, async (scenario) => {
      const page = await source.newPage();
      const isPublished = published.includes(scenario);
      const onStepStart = ({ name }: { name: string }): void => progress.step(scenario, name);
      const { result, frames } = await playForReport(page, scenario, {
        baseUrl,
        rules,
        library,
        isPublished,
        until,
        out,
        nameFile,
        viewports,
        onStepStart,
      });
      if (flags.headed) openPages.push(page);
      else await source.closePage(page);
      progress.finish(scenario, result);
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
