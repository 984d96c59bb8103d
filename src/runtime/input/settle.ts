import type { Frame } from 'puppeteer-core';
import { logFailure } from '../../base/debug-log.ts';
import { within } from '../../base/timers.ts';
import { TARGET_GONE } from '../../network/protocol.ts';
import { nextFrame } from './in-page.ts';

/** A page that is hidden, or is being left, draws no frame. */
const FRAME_MS = 200;

/** Gives the app the moment that a person's next action would. */
export async function settle(frame: Frame): Promise<void> {
  await within(FRAME_MS, frame.evaluate(nextFrame).catch(logFailure('wait for a frame', TARGET_GONE)));
}
