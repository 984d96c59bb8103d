import { PuppeteerRunnerExtension, type Step } from '@puppeteer/replay';
import type { ElementHandle, Frame, Page, Target } from 'puppeteer-core';
import { messageOf } from '../base/errors.ts';
import { LONGEST_TIMER_MS, sleep } from '../base/timers.ts';
import type { Deadline } from '../scenario/driver.ts';
import type { RecorderCommand } from '../scenario/recorder-schema.ts';
import { changeField } from './change-field.ts';
import { firstVisible, frameOf, RECHECK_MS } from './find-elements.ts';

/** Lets the runner's own deadline run out first, since its message says more. */
const GRACE_MS = 500;

const PAGE_LEFT = /context was destroyed|find context with specified id|same JavaScript world/i;

/** Runs a Recorder step as Recorder does, with trusted input. */
export async function performStep(page: Page, command: RecorderCommand, deadline: Deadline): Promise<void> {
  const { timeout, signal } = deadline;
  // A popup has its URL only a moment after the step that opened it.
  while (!frameOf(page, { target: command.target }) && !otherPageOf(page, command)) {
    await sleep(RECHECK_MS, signal);
    signal.throwIfAborted();
  }
  if (command.type === 'change') {
    const owner = (await otherPageOf(page, command)?.page()) ?? page;
    const place = owner === page ? command : { ...command, target: 'main' };
    const find = async (): Promise<ElementHandle> =>
      (await firstVisible(owner, place, command.selectors, signal)).element;
    return changeField(find, command, deadline);
  }
  const step = { ...command, timeout: Math.min(timeout + GRACE_MS, LONGEST_TIMER_MS) };
  // The library cannot be stopped, so the waiting is done here: a stopped run must not click later.
  if ('selectors' in step && step.selectors && step.type !== 'waitForElement' && !otherPageOf(page, step)) {
    const { selector, width, height } = await firstVisible(page, step, step.selectors, signal);
    // The library would race the alternatives, and they are in order of trust.
    step.selectors = [selector];
    if (step.type === 'click' || step.type === 'doubleClick')
      Object.assign(step, { offsetX: step.offsetX ?? width / 2, offsetY: step.offsetY ?? height / 2 });
  }
  const run = (): Promise<void> => {
    // The library finds a frame by its path from the top, and only another page by its URL.
    const frame = frameOf(page, step);
    return new PuppeteerRunnerExtension(page.browser(), page)
      .runStep({ ...step, ...(frame && { target: 'main', frame: pathOf(frame) }) } as Step)
      .catch((error: unknown) => {
        // What is waited for may well be on the next page.
        if (step.type.startsWith('waitFor') && PAGE_LEFT.test(messageOf(error)) && !signal.aborted)
          return run();
        throw error;
      });
  };
  await run();
}

function pathOf(frame: Frame): number[] {
  const parent = frame.parentFrame();
  return parent ? [...pathOf(parent), parent.childFrames().indexOf(frame)] : [];
}

function otherPageOf(page: Page, { target }: RecorderCommand): Target | undefined {
  if (frameOf(page, { target })) return undefined;
  return page
    .browser()
    .targets()
    .find((other) => other.type() === 'page' && other.url() === target);
}
