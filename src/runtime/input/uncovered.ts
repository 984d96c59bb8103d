import type { Page } from 'puppeteer-core';
import { logFailure } from '../../base/debug-log.ts';
import { sleep } from '../../base/timers.ts';
import { TARGET_GONE } from '../../network/protocol.ts';
import type { CommandOf } from '../../scenario/command-schema.ts';
import type { Deadline } from '../../scenario/driver.ts';
import { firstVisible, RECHECK_MS } from '../find-elements.ts';
import { coverOf } from './in-page.ts';

/** Leaves the command itself time to act. */
const SHARE_OF_TIMEOUT = 0.7;
const LONGEST_MS = 10_000;

/** Waits as a person does for a loading screen or a closing dialog to go. Gives what still covers the element after that. */
export async function whenUncovered(
  page: Page,
  command: CommandOf<'click' | 'doubleClick' | 'drag'>,
  { timeout, signal }: Deadline,
): Promise<string | undefined> {
  const end = Date.now() + Math.min(timeout * SHARE_OF_TIMEOUT, LONGEST_MS);
  for (;;) {
    const { element } = await firstVisible(page, command, command.selectors, signal);
    const cover = await element
      .evaluate(coverOf, command.offsetX, command.offsetY)
      .catch(logFailure('look at an element', TARGET_GONE));
    if (!cover || Date.now() > end) return cover;
    await sleep(RECHECK_MS, signal);
  }
}
