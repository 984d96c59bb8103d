import type { BoundingBox, ElementHandle } from 'puppeteer-core';
import { logFailure } from '../../base/debug-log.ts';
import { TARGET_GONE } from '../../network/protocol.ts';
import type { RunHandle } from '../../runtime/create-run.ts';
import { findElements, frameOf } from '../../runtime/find-elements.ts';
import { coverOf } from '../../runtime/input/in-page.ts';
import type { Command } from '../../scenario/command-schema.ts';

/** All that a command's selectors find. It acts on the first. */
export async function controlsOf(
  command: Command,
  { driver }: Pick<RunHandle, 'driver'>,
): Promise<ElementHandle[]> {
  if (!('selectors' in command) || !command.selectors) return [];
  const frame = frameOf(driver.page, command);
  const finding = frame && findElements(frame, command.selectors);
  return (await finding?.catch(logFailure('search for an element', TARGET_GONE))) ?? [];
}

/** How the page keeps a person from the control, if it does. A click on a cover needs no check: it lands there. */
export async function lockOf(
  control: ElementHandle | undefined,
  command: Command,
): Promise<string | undefined> {
  const types = command.type === 'change';
  const lock = await control
    ?.evaluate(lockInPage, types)
    .catch(logFailure('look at an element', TARGET_GONE));
  if (lock !== '') return lock ?? 'gone';
  return types && (await control?.evaluate(coverOf)) ? 'covered' : undefined;
}

/** A selector that does not go by a label, which may change to "Saving…". None in a shadow root. */
export function pathOf(control: ElementHandle): Promise<string | undefined> {
  return control.evaluate(pathInPage);
}

/** The button that now lies where the middle of that box was. */
export async function buttonAt(
  { x, y, width, height }: BoundingBox,
  { driver }: Pick<RunHandle, 'driver'>,
): Promise<ElementHandle | undefined> {
  const found = await driver.page.evaluateHandle(
    (left, top) => document.elementFromPoint(left, top)?.closest('button, [type=submit], [role=button]'),
    x + width / 2,
    y + height / 2,
  );
  return (found.asElement() as ElementHandle | null) ?? undefined;
}

/** That of a toggle, and empty for any other control. None if it has left the page. */
export async function stateOf(control: ElementHandle | undefined): Promise<string | undefined> {
  return control?.evaluate(stateInPage).catch(logFailure('look at an element', TARGET_GONE));
}

// These run in the page.

function stateInPage(element: Element): string | undefined {
  const toggle =
    element.closest('label')?.control ?? element.closest('input, [aria-pressed], [aria-checked]');
  const state = toggle && [Reflect.get(toggle, 'checked'), toggle.ariaPressed, toggle.ariaChecked].join();
  return element.isConnected ? (state ?? '') : undefined;
}

function lockInPage(element: Element, types: boolean): string {
  if (!element.isConnected || !element.checkVisibility({ visibilityProperty: true })) return 'gone';
  const isLocked = element.closest(
    `button:disabled, input:disabled, select:disabled, textarea:disabled, [inert]${types ? ', [readonly]' : ''}`,
  );
  return isLocked ? 'disabled' : '';
}

function pathInPage(element: Element): string | undefined {
  if (element.getRootNode() !== document) return undefined;
  const parts: string[] = [];
  for (let each = element; each.parentElement; each = each.parentElement)
    parts.unshift(
      `${CSS.escape(each.localName)}:nth-child(${[...each.parentElement.children].indexOf(each) + 1})`,
    );
  return [':root', ...parts].join(' > ');
}
