import type { ElementHandle, Keyboard } from 'puppeteer-core';
import { logFailure } from '../base/debug-log.ts';
import { sleep } from '../base/timers.ts';
import { TARGET_GONE } from '../network/protocol.ts';
import type { CommandOf } from '../scenario/command-schema.ts';
import type { Deadline } from '../scenario/driver.ts';
import { brief } from '../scenario/expectations.ts';
import { exceededLength, type FieldPlan, inspectField, pickValues } from './inspect-field.ts';

/** Longer text goes in at once, as if pasted. */
const MOST_KEYS = 100;
const RECHECK_MS = 20;

type Plan = Exclude<FieldPlan, { action: 'refuse' }>;

/** Gives a field its value as a person would. @puppeteer/replay often sets `value`, which React does not notice. */
export async function changeField(
  find: () => Promise<ElementHandle>,
  command: CommandOf<'change'>,
  deadline: Deadline,
): Promise<void> {
  const values = [command.value].flat().map((value) => value.replace(/\r\n?/g, '\n'));
  const { field, plan } = await whenReady(find, values, brief(command.selectors), deadline);
  const { signal } = deadline;
  signal.throwIfAborted();
  if (command.assertedEvents?.length) deadline.awaiting?.('the navigation after the change');
  await Promise.all([
    command.assertedEvents?.length && field.frame.waitForNavigation({ timeout: 0, signal }),
    act(field, plan, values, signal),
  ]);
}

async function whenReady(
  find: () => Promise<ElementHandle>,
  values: string[],
  name: string,
  { signal, awaiting }: Deadline,
): Promise<{ field: ElementHandle; plan: Plan }> {
  for (;;) {
    // Found anew each time, since the app may replace the field when it is ready.
    const field = await find();
    const plan = await field.evaluate(inspectField, values).catch(logFailure('inspect a field', TARGET_GONE));
    if (plan && plan.action !== 'refuse') return { field, plan };
    if (plan && !plan.mayPass) throw new Error(`cannot change ${name}: ${plan.reason}`);
    if (plan) awaiting?.(`the element ${name} to take its value`, () => [plan.reason]);
    await sleep(RECHECK_MS, signal);
  }
}

async function act(field: ElementHandle, plan: Plan, values: string[], signal: AbortSignal): Promise<void> {
  const { keyboard } = field.frame.page();
  switch (plan.action) {
    case 'none':
      return;
    case 'click':
      return field.click();
    case 'press space':
      return keyboard.press('Space');
    case 'pick':
      return field.evaluate(pickValues, values);
    case 'type': {
      const [text = ''] = values;
      await typeOverSelection(keyboard, plan.text, signal);
      // The last key may have taken the page elsewhere.
      const limit = await field
        .evaluate(exceededLength, text.length)
        .catch(logFailure('check a field', TARGET_GONE));
      if (limit !== undefined)
        throw new Error(`the field takes at most ${limit} characters, and the value has ${text.length}`);
    }
  }
}

async function typeOverSelection(keyboard: Keyboard, text: string, signal: AbortSignal): Promise<void> {
  if (text === '') return keyboard.press('Backspace');
  // As keys, a line break could send a message and a tab would leave the field.
  if (text.length >= MOST_KEYS || /[\n\t]/.test(text)) return keyboard.sendCharacter(text);
  for (const character of text) {
    signal.throwIfAborted();
    await keyboard.type(character);
  }
}
