import { selectorToPElementSelector } from '@puppeteer/replay';
import type { BoundingBox, ElementHandle, Frame, Page } from 'puppeteer-core';
import { logFailure } from '../base/debug-log.ts';
import { sleep } from '../base/timers.ts';
import { TARGET_GONE } from '../network/protocol.ts';
import type { Selectors } from '../scenario/recorder-schema.ts';

export const RECHECK_MS = 20;

/** Where a command acts. */
export interface Place {
  frame?: number[];
  target?: string;
}

export function frameOf(page: Page, { frame: path = [], target = 'main' }: Place): Frame | undefined {
  const root = target === 'main' ? page.mainFrame() : page.frames().find((frame) => frame.url() === target);
  return path.reduce<Frame | undefined>((frame, index) => frame?.childFrames()[index], root);
}

export async function findElements(frame: Frame, selectors: Selectors): Promise<ElementHandle[]> {
  for (const selector of selectors) {
    const found = await frame.$$(selectorToPElementSelector(selector));
    if (found.length > 0) return found;
  }
  return [];
}

export async function firstVisible(
  page: Page,
  command: Place,
  selectors: Selectors,
  signal: AbortSignal,
): Promise<{ element: ElementHandle; selector: Selectors[number] } & BoundingBox> {
  for (;;) {
    for (const selector of selectors) {
      signal.throwIfAborted();
      // A navigation can take the frame away in the middle of a search.
      const element = await frameOf(page, command)
        ?.$(selectorToPElementSelector(selector))
        .catch(logFailure('search for an element', TARGET_GONE));
      const box = await element?.boundingBox().catch(logFailure('measure an element', TARGET_GONE));
      if (element && box) return { element, selector, ...box };
    }
    await sleep(RECHECK_MS, signal);
  }
}
