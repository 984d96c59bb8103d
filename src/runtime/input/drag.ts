import type { Page } from 'puppeteer-core';
import { sleep } from '../../base/timers.ts';
import type { CommandOf } from '../../scenario/command-schema.ts';
import type { Deadline } from '../../scenario/driver.ts';
import { brief } from '../../scenario/expectations.ts';
import type { Selectors } from '../../scenario/recorder-schema.ts';
import { firstVisible } from '../find-elements.ts';
import { settle } from './settle.ts';

/** Libraries start a drag only after some pixels, and work out the drop from the moves that follow. */
const MOVES = 10;
/** They also swallow the clicks that come just after a drop. */
const AFTER_DROP_MS = 100;

interface Point {
  x: number;
  y: number;
}

/** With the mouse, which serves both the browser's own drag and drop and the libraries that follow the pointer. */
export async function drag(
  page: Page,
  command: CommandOf<'drag'>,
  { signal, awaiting }: Deadline,
): Promise<void> {
  const { mouse } = page;
  const pointOn = async (selectors: Selectors, offsetX?: number, offsetY?: number): Promise<Point> => {
    for (let before: Point | undefined; ; ) {
      const { element, x, y, width, height } = await firstVisible(page, command, selectors, signal);
      const point = { x: x + (offsetX ?? width / 2), y: y + (offsetY ?? height / 2) };
      if (point.x === before?.x && point.y === before.y) return point;
      if (!before && !(await element.isIntersectingViewport())) await element.scrollIntoView();
      before = point;
      await settle(element.frame);
    }
  };
  const from = await pointOn(command.selectors, command.offsetX, command.offsetY);
  await mouse.move(from.x, from.y);
  await mouse.down();
  try {
    await sleep(command.duration ?? 0, signal);
    // Not sooner, since a menu opens as its button is pressed.
    awaiting?.(`the element ${brief(command.to)} to drag to`);
    const to = await pointOn(command.to, command.toOffsetX, command.toOffsetY);
    for (let move = 1; move <= MOVES + 1; move++) {
      const share = Math.min(1, move / MOVES);
      await mouse.move(from.x + (to.x - from.x) * share, from.y + (to.y - from.y) * share);
      await settle(page.mainFrame());
      signal.throwIfAborted();
    }
  } finally {
    await mouse.up();
  }
  await sleep(AFTER_DROP_MS, signal);
}
