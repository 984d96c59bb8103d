import { decodeText } from '../../base/bytes.ts';
import { messageOf } from '../../base/errors.ts';
import { sleep } from '../../base/timers.ts';
import type { CommandOf } from '../command-schema.ts';
import { brief, unmetExpectation } from '../expectations.ts';
import type { InputCommand } from '../input-schema.ts';
import type { RecorderCommand } from '../recorder-schema.ts';
import type { CommandRunners, Context } from './context.ts';

/** A page has no event for "what this expression reads has changed". */
const RECHECK_MS = 15;

export const pageCommands: CommandRunners<'navigate' | 'dialog' | 'expect' | 'capture'> = {
  async navigate(command, context) {
    const { driver } = context;
    const url = URL.parse(command.url, driver.baseUrl ?? driver.urlOf({}))?.href;
    if (!url) throw new Error(`"${command.url}" is not a whole URL, and there is no base URL to go by`);
    if (!/^https?:|^about:blank$/.test(url))
      throw new Error(`a scenario can open only http and https pages, not ${url}`);
    context.awaiting(`${url} to load`, () =>
      driver.traffic
        .busy()
        .slice(0, 5)
        .map((request) => `${request.url}, still open`),
    );
    await driver.navigate({ ...command, url }, context);
    return { url: driver.urlOf({}) };
  },

  async dialog({ accept = true, text }, { dialogs }) {
    dialogs.plan({ accept, text });
  },

  async expect(command, context) {
    if ('value' in command) {
      const unmet = unmetExpectation(command.value, command);
      if (unmet) throw new Error(`expected ${brief(command.value)} ${unmet}`);
      return command.value;
    }
    const subject = command.expression ?? `the ${brief(command.read ?? 'text')} of ${brief(command.element)}`;
    context.awaiting(subject);
    for (;;) {
      const { actual, problem } = await observe(command, context);
      const unmet = unmetExpectation(actual, command);
      if (!unmet && !problem) return actual;
      context.awaiting(`${subject} ${unmet ?? 'to be readable'}`, () => [problem ?? brief(actual)]);
      await sleep(RECHECK_MS, context.signal);
      context.signal.throwIfAborted();
    }
  },

  async capture(command, { driver, permit, onCapture, awaiting }) {
    const { format = 'screenshot', name } = command;
    await permit([{ url: driver.urlOf({}), to: 'read the page of' }]);
    awaiting(`the ${format} capture`);
    const bytes = await driver.capture?.(command);
    if (!bytes) throw new Error('this host cannot capture');
    onCapture({ format, bytes }, name);
    return format === 'html' ? decodeText(bytes) : { bytes: bytes.length };
  },
};

export async function performInPage(
  command: RecorderCommand | InputCommand,
  context: Context,
): Promise<void> {
  const { driver, permit, awaiting } = context;
  if (command.type !== 'setViewport') await permit([{ url: driver.urlOf(command), to: 'act on' }]);
  if (command.type === 'waitForExpression') awaiting(`${command.expression} to be true`);
  else
    awaiting(
      'selectors' in command && command.selectors
        ? `the element ${brief(command.selectors)} (${command.type})`
        : command.type,
    );
  await driver.perform(command, context);
}

async function observe(
  { expression, element = [], read = 'text' }: CommandOf<'expect'>,
  { driver, permit }: Context,
): Promise<{ actual?: unknown; problem?: string }> {
  await permit([{ url: driver.urlOf({}), to: 'run script in' }]);
  try {
    if (expression) return { actual: await driver.evaluate(expression) };
    const actual = await driver.readElement(typeof element === 'string' ? [element] : element, read);
    return actual === undefined ? { problem: 'no such element' } : { actual };
  } catch (error) {
    // The page may be in the middle of a navigation, or not yet have what the expression reads.
    return { problem: messageOf(error) };
  }
}
