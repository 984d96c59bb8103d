import { createRequire } from 'node:module';
import path from 'node:path';
import type { Command } from 'commander';
import { requireDisplay, requireServer } from '../browser-source.ts';
import { chromeFlagsFor } from '../chrome-flags.ts';
import { BROWSER_CACHE } from '../find-browser.ts';
import { openWithPanel } from '../open-panel.ts';
import { type BrowserFlags, httpUrl, LAUNCH_OPTIONS } from './options.ts';

interface OpenFlags extends Pick<BrowserFlags, 'insecure' | 'browserArg'> {
  profile: string;
}

export function addOpenCommand(program: Command): void {
  const command = program
    .command('open')
    .description('open Chrome with the extension loaded and its panel showing')
    .argument('[url]', 'the page to show', httpUrl)
    .option(
      '--profile <dir>',
      'the Chrome profile, which keeps your rules',
      path.join(BROWSER_CACHE, 'profile'),
    )
    .action(async (url: string | undefined, { profile, insecure, browserArg }: OpenFlags) => {
      const args = chromeFlagsFor({ insecure, browserArgs: browserArg });
      requireDisplay();
      if (url) await requireServer(url);
      const root = path.dirname(createRequire(import.meta.url).resolve('faultline/package.json'));
      await openWithPanel(url, path.join(root, 'dist', 'extension'), {
        args,
        headless: false,
        userDataDir: profile,
      });
      console.log('Faultline is open. Close Chrome to stop.');
    });
  for (const option of LAUNCH_OPTIONS) command.addOption(option);
}
