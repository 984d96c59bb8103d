import { InvalidArgumentError, Option } from 'commander';
import { messageOf } from '../../base/errors.ts';
import type { Viewport } from '../../reports/storyboard.ts';
import { type BrowserOptions, BrowserSource, parseHttpUrl } from '../browser-source.ts';
import { EXIT, Terminal } from './terminal.ts';

export function httpUrl(text: string): string {
  try {
    return parseHttpUrl(text).href;
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
}

export function countUpTo(most: number): (text: string) => number {
  return (text) => {
    if (!/^[1-9]\d*$/.test(text) || Number(text) > most)
      throw new InvalidArgumentError(`It must be a whole number from 1 to ${most}.`);
    return Number(text);
  };
}

export function viewportList(text: string): Viewport[] {
  return text.split(',').map((size) => {
    const [, width, height] = size.trim().match(/^([1-9]\d{1,3})x([1-9]\d{1,3})$/) ?? [];
    if (!width) throw new InvalidArgumentError('It must be sizes such as 1280x800,390x800.');
    return { width: Number(width), height: Number(height) };
  });
}

/** Commander names a repeatable option after its flag. */
export interface BrowserFlags extends Omit<BrowserOptions, 'browserArgs'> {
  browserArg?: string[];
}

export const LAUNCH_OPTIONS = [
  new Option('--insecure', 'accept any HTTPS certificate, such as a self-signed one'),
  new Option('--browser-arg <arg>', 'pass a flag to Chrome, such as --lang=de; repeatable').argParser(
    (arg, earlier: string[] = []) => [...earlier, arg],
  ),
];

export interface SharedOptions extends BrowserFlags {
  baseUrl?: string;
  workers: number;
  json?: boolean;
  out: string;
}

export const SHARED_OPTIONS = [
  new Option('--base-url <url>', 'where the app is served').argParser(httpUrl),
  new Option('--workers <count>', 'how many run at once').argParser(countUpTo(99)).default(1),
  new Option('--browser-url <url>', 'use a running Chrome, such as http://127.0.0.1:9222'),
  ...LAUNCH_OPTIONS,
  new Option('--storage-state <file>', 'start signed in, from Playwright’s storage state or a session'),
  new Option('--out <dir>', 'where screenshots, captures and reports go').default('faultline-results'),
  new Option('--json', 'print only the result, as JSON'),
];

/** Closes the browser afterwards, and on Ctrl-C too. `onInterrupt` is awaited before that. */
export async function withBrowser<Result>(
  flags: BrowserFlags,
  work: (source: BrowserSource) => Promise<Result>,
  onInterrupt?: () => Promise<unknown>,
): Promise<Result> {
  const opening = BrowserSource.open({ ...flags, browserArgs: flags.browserArg });
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => {
    closing ??= opening.then((source) => source.close());
    return closing;
  };
  const interrupt = async (): Promise<void> => {
    if (onInterrupt) {
      await Promise.allSettled([onInterrupt()]);
      // Exiting would drop what a pipe has yet to take.
      await new Promise((resolve) => process.stdout.write('', resolve));
    }
    // The runs that this cuts short have not failed, so nothing more is printed.
    for (const stream of [process.stdout, process.stderr]) stream.write = () => true;
    await close().finally(() => process.exit(EXIT.interrupted));
  };
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
  try {
    const source = await opening;
    for (const warning of source.warnings) new Terminal(true).line(`Warning: ${warning}`, 'yellow');
    return await work(source);
  } finally {
    await close();
  }
}
