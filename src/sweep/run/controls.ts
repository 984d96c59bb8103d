import type { ElementHandle } from 'puppeteer-core';
import { logFailure } from '../../base/debug-log.ts';
import { TARGET_GONE } from '../../network/protocol.ts';
import { findElements, frameOf } from '../../runtime/find-elements.ts';
import { coverOf } from '../../runtime/input/in-page.ts';
import type { Command } from '../../scenario/command-schema.ts';
import type { ObservedRun } from './observed-run.ts';

export async function controlOf(
  command: Command,
  { driver }: ObservedRun,
): Promise<ElementHandle | undefined> {
  if (!('selectors' in command) || !command.selectors) return undefined;
  const frame = frameOf(driver.page, command);
  const found =
    frame &&
    (await findElements(frame, command.selectors).catch(logFailure('search for an element', TARGET_GONE)));
  return found?.[0];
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
