import type { ElementHandle, Page } from 'puppeteer-core';
import { logFailure } from '../../base/debug-log.ts';
import { sleep } from '../../base/timers.ts';
import { TARGET_GONE } from '../../network/protocol.ts';
import type { CommandOf } from '../../scenario/command-schema.ts';
import type { Deadline } from '../../scenario/driver.ts';
import type { InputCommand } from '../../scenario/input-schema.ts';
import { findElements, firstVisible, frameOf, RECHECK_MS } from '../find-elements.ts';
import { drag } from './drag.ts';
import type { FileChoosers } from './file-choosers.ts';
import { giveFiles, goThroughHistory, pasteAtCaret, selectBetween } from './in-page.ts';
import { settle } from './settle.ts';

/** Does the input that Chrome Recorder has no step for. */
export async function performInput(
  page: Page,
  choosers: FileChoosers,
  command: InputCommand,
  deadline: Deadline,
): Promise<void> {
  const frame = frameOf(page, command) ?? page.mainFrame();
  switch (command.type) {
    case 'drag':
      return drag(page, command, deadline);
    case 'upload':
      return upload(page, choosers, command, deadline);
    case 'typeText':
      for (const character of command.text) {
        deadline.signal.throwIfAborted();
        await page.keyboard.type(character);
      }
      break;
    case 'history':
      await frame.evaluate(goThroughHistory, command.by);
      break;
    case 'paste':
      await frame.evaluate(pasteAtCaret, command.text, command.html);
      break;
    case 'selectText':
      await selectText(page, command, deadline);
  }
  await settle(frame);
}

async function upload(
  page: Page,
  choosers: FileChoosers,
  command: CommandOf<'upload'>,
  { signal, awaiting }: Deadline,
): Promise<void> {
  const { selectors, files } = command;
  if (!selectors) awaiting?.('the page to open a file chooser');
  // A file input is mostly hidden behind a button, so it need not be visible.
  let target: ElementHandle | undefined;
  while (selectors && !target) {
    signal.throwIfAborted();
    const frame = frameOf(page, command);
    [target] =
      (frame &&
        (await findElements(frame, selectors).catch(logFailure('search for an element', TARGET_GONE)))) ??
      [];
    if (!target) await sleep(RECHECK_MS, signal);
  }
  const refusal = await (target ? target.evaluate(giveFiles, files) : choosers.choose(files, signal));
  if (refusal) throw new Error(`cannot choose the files: ${refusal}`);
}

async function selectText(
  page: Page,
  command: CommandOf<'selectText'>,
  { signal, awaiting }: Deadline,
): Promise<void> {
  const { selectors, anchor, focus = anchor } = command;
  for (;;) {
    const { element } = await firstVisible(page, command, selectors, signal);
    if (await element.evaluate(selectBetween, anchor, focus)) return;
    awaiting?.('the editor to have the text that is to be selected');
    await sleep(RECHECK_MS, signal);
  }
}
