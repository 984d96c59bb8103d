import * as v from 'valibot';
import { hasLongNumber } from '../../base/json.ts';
import { faultOf } from '../../rules/action.ts';
import { isCallRule } from '../../rules/calls.ts';
import { describeRule } from '../../rules/describe.ts';
import type { Match } from '../../rules/match-schema.ts';
import { isMessageRule, namesSockets } from '../../rules/messages/rule-scope.ts';
import { type Command, type CommandOf, CommandSchema } from '../../scenario/command-schema.ts';
import { isSetup, opensPage } from '../../scenario/commands/run-command.ts';
import { MATCHER_NAMES } from '../../scenario/expectations.ts';
import { isInputStep } from '../../scenario/input-schema.ts';
import { allCommands } from '../../scenario/library.ts';
import { hasCustomRequest } from '../../scenario/navigation.ts';
import { isRef, referencePaths } from '../../scenario/references.ts';
import type { CommandData, Scenario } from '../../scenario/scenario.ts';
import type { Omissions } from './omissions.ts';
import { askAppSource } from './playwright-app.ts';
import { ElementWriter, pageSource, scopeSource, UnwritableStep } from './playwright-elements.ts';
import { armSource, handlerSource, helpersFor, matchSource, mayOverlap } from './playwright-faults.ts';
import { inputSource } from './playwright-input.ts';
import { comment, indent, jsonLiteral, literal, quote } from './playwright-literals.ts';

/** Each reads of a locator what the scenario reads of its elements. */
const READERS = {
  count: 'count()',
  visible: 'filter({ visible: true }).first().isVisible()',
  text: "first().textContent().then((text) => text.replace(/\\s+/g, ' ').trim())",
  value: 'first().evaluate((element) => element.value)',
  checked: 'first().isChecked()',
  disabled: 'first().isDisabled()',
};

/** A test that needs only `@playwright/test`. A comment at its top lists what it leaves out. */
export function toPlaywright(scenario: Scenario, baseUrl: string | undefined, omissions: Omissions): string {
  const writer = new TestWriter(omissions, scenario.timeout, !opensPage(allCommands(scenario, [])));
  const steps = scenario.steps.flatMap((step, index) => {
    const commands = allCommands(
      { ...scenario, rules: index === 0 ? scenario.rules : [], steps: [step] },
      [],
    );
    return ['', comment([step.name, step.description].filter(Boolean).join(': ')), ...writer.step(commands)];
  });
  const test = [`test(${quote(scenario.name)}, async ({ page }) => {`, ...indent(steps.slice(1)), '});'].join(
    '\n',
  );
  const base = `test.use({ baseURL: process.env.BASE_URL${baseUrl ? ` ?? ${quote(baseUrl)}` : ''} });`;
  const notes = omissions.lines.map((line) => comment(`- ${line}`));
  const head = [
    ...(notes.length > 0
      ? [comment('Where this test differs from what it was exported from:'), ...notes]
      : []),
    "import { expect, test } from '@playwright/test';",
  ];
  return `${[head.join('\n'), base, test, ...helpersFor(test)].join('\n\n')}\n`;
}

class TestWriter {
  /** By rule id. */
  readonly #faults = new Map<
    string,
    { variable: string; holds: boolean; forStep: boolean; answers?: Match }
  >();
  /** The variables that hold an awaited response, by their names in the scenario. */
  readonly #responses = new Map<string, string>();
  /** A wait starts before its step does, so that it cannot lose a race. */
  #early: string[] = [];
  #serial = 0;

  readonly #elements: ElementWriter;

  /** `timeout` is the scenario's, for each command that has none of its own. */
  constructor(
    private readonly omissions: Omissions,
    private readonly timeout: number | undefined,
    private needsPage: boolean,
  ) {
    this.#elements = new ElementWriter(omissions);
  }

  step(commands: CommandData[]): string[] {
    const ended = this.#disarm([...this.#faults].filter(([, { forStep }]) => forStep).map(([id]) => id));
    this.#early = [];
    const lines = commands.flatMap((data) => [...this.#openPageFor(data), ...this.#writeOrLeaveOut(data)]);
    return [...this.#early, ...ended, ...lines];
  }

  /** A scenario that opens no page starts at the base URL, once its first rules are armed. */
  #openPageFor(command: CommandData): string[] {
    if (!this.needsPage || isSetup(command)) return [];
    this.needsPage = false;
    return ["await page.goto('');"];
  }

  #writeOrLeaveOut(data: CommandData): string[] {
    if (referencePaths(data).some((path) => data.type !== 'expect' || path !== 'value'))
      return this.#leaveOut(data.type, 'it reads a variable');
    const parsed = v.safeParse(CommandSchema, data);
    try {
      const lines = parsed.success && this.#write(parsed.output);
      return lines
        ? withNavigation(parsed.output, lines)
        : this.#leaveOut(data.type, 'Playwright has nothing like it');
    } catch (error) {
      if (error instanceof UnwritableStep) return this.#leaveOut(data.type, error.message);
      throw error;
    }
  }

  #leaveOut(type: string, why: string): string[] {
    const reason = `"${type}" is left out: ${why}`;
    this.omissions.add(reason);
    // A recording waits for a response or an element as well, so a note on each signal would only be noise.
    return type === 'waitForSignal' ? [] : [comment(reason)];
  }

  #write(command: Command): string[] | undefined {
    const elements = this.#elements;
    const one = (code: string): string[] => [`await ${code};`];
    if (isInputStep(command)) return one(inputSource(command, elements, () => this.#awaitChooser()));
    switch (command.type) {
      case 'dialog':
        return [
          `answerNextDialog(page, ${[command.accept ?? true, ...(command.text === undefined ? [] : [command.text])].map(literal).join(', ')});`,
        ];
      case 'navigate':
        return hasCustomRequest(command)
          ? undefined
          : one(`${pageSource(command)}.goto(${literal(command.url)})`);
      case 'route':
      case 'call': {
        const isHolding = [...this.#faults.values()].some(({ holds }) => holds);
        return one(askAppSource(command, { timeout: this.timeout, isHolding }));
      }
      case 'click':
      case 'doubleClick':
        return one(elements.click(command));
      case 'hover':
        return one(`${elements.element(command.selectors, command)}.hover()`);
      case 'change':
        return one(elements.change(command));
      case 'keyDown':
      case 'keyUp':
        return one(
          `${pageSource(command)}.keyboard.${command.type === 'keyDown' ? 'down' : 'up'}(${quote(command.key)})`,
        );
      case 'scroll': {
        const target = command.selectors
          ? elements.element(command.selectors, command)
          : `${scopeSource(command)}.locator(':root')`;
        return one(`${target}.evaluate((element) => element.scrollTo(${command.x ?? 0}, ${command.y ?? 0}))`);
      }
      case 'setViewport':
        if (command.isMobile || command.hasTouch)
          this.omissions.add('Of a mobile or touch viewport, only the size is kept');
        return one(
          `${pageSource(command)}.setViewportSize(${literal({ width: command.width, height: command.height })})`,
        );
      case 'close':
        return one(`${pageSource(command)}.close()`);
      case 'waitForElement':
        return one(elements.wait(command));
      case 'waitForExpression': {
        const [scope, expression] = [scopeSource(command), quote(command.expression)];
        return one(
          command.frame?.length
            ? `expect(async () => expect(await ${scope}.locator(':root').evaluate(${expression})).toBeTruthy()).toPass()`
            : `${scope}.waitForFunction(${expression})`,
        );
      }
      case 'waitForIdle':
        return one(`page.waitForLoadState('networkidle')`);
      case 'capture':
        return command.format && command.format !== 'screenshot'
          ? undefined
          : one(`page.screenshot({ path: test.info().outputPath('capture-${++this.#serial}.png') })`);
      case 'conditions': {
        const { type: _, offline, headers, ...others } = command;
        if (Object.values(others).some(Boolean))
          this.omissions.add('Of "conditions", only offline and extra headers are kept');
        return [
          ...(offline === undefined ? [] : one(`page.context().setOffline(${offline})`)),
          ...(headers ? one(`page.setExtraHTTPHeaders(${literal(headers)})`) : []),
        ];
      }
      case 'waitForRequest':
      case 'waitForResponse':
        return isCallRule(command) ? undefined : this.#wait(command);
      case 'expect':
        return this.#expect(command);
      default:
        return this.#fault(command);
    }
  }

  #fault(command: Command): string[] | undefined {
    if (command.type === 'disarm')
      return this.#disarm(command.id ?? command.rule ?? [...this.#faults.keys()]);
    if (command.type === 'arm') {
      const replaced = this.#disarm([command.id]);
      if (!command.enabled) return replaced;
      if (isCallRule(command)) {
        this.omissions.add('A rule for a faultable function is left out; "faultline/playwright" can arm it');
        return [...replaced, comment(`Left out: ${describeRule(command)}`)];
      }
      if (isMessageRule(command) || namesSockets(command.match)) {
        this.omissions.add('A rule for messages or for a WebSocket is left out');
        if (isMessageRule(command) || command.match.types?.length === 1)
          return [...replaced, comment(`Left out: ${describeRule(command)}`)];
      }
      const variable = `fault${++this.#serial}`;
      const waits = command.action.type === 'hold' || faultOf(command.action).playwright.waits;
      if (
        !waits &&
        [...this.#faults.values()].some(({ answers }) => answers && mayOverlap(answers, command.match))
      )
        this.omissions.add('Where two rules match one request, the one that was armed last acts first');
      this.#faults.set(command.id, {
        variable,
        holds: command.action.type === 'hold',
        forStep: command.scope === 'step',
        answers: waits ? undefined : command.match,
      });
      return [...replaced, comment(describeRule(command)), ...armSource(variable, command, this.omissions)];
    }
    if ((command.type !== 'waitForHeld' && command.type !== 'release') || command.occurrence)
      return undefined;
    const fault = this.#faults.get(command.rule ?? '');
    if (!fault?.holds) return undefined;
    if (command.type !== 'release') return [`await ${fault.variable}.held();`];
    const outcome = command.with ? `, ${handlerSource(command.with, this.omissions)}` : '';
    return [
      `await ${fault.variable}.held();`,
      `await ${fault.variable}.release(${command.count ?? 'Infinity'}${outcome});`,
    ];
  }

  #awaitChooser(): string {
    const variable = `chooser${++this.#serial}`;
    this.#early.push(`const ${variable} = page.waitForEvent('filechooser');`);
    return variable;
  }

  #disarm(ids: string[]): string[] {
    return ids.flatMap((id) => {
      const fault = this.#faults.get(id);
      this.#faults.delete(id);
      return fault ? `await ${fault.variable}.disarm();` : [];
    });
  }

  #wait({ type, match, as }: CommandOf<'waitForRequest' | 'waitForResponse'>): string[] {
    const subject = type === 'waitForRequest' ? 'request' : 'response';
    const variable = `${subject}${++this.#serial}`;
    const test = matchSource(match, this.omissions, subject === 'request' ? subject : 'response.request()');
    const matches = `(${subject}) => ${test}`;
    const earlier = this.#early.filter((line) => line.includes(`${matches})`)).length;
    this.#early.push(
      `const ${variable} = page.${type}(${earlier > 0 ? `afterSkipping(${earlier}, ${matches})` : matches});`,
    );
    if (as && type === 'waitForResponse') this.#responses.set(as, variable);
    return [`await ${variable};`];
  }

  #expect(command: CommandOf<'expect'>): string[] | undefined {
    if (!this.#subjectOf(command)) return undefined;
    return MATCHER_NAMES.filter((name) => command[name] !== undefined).map((name) => {
      const expected = command[name];
      const isFlag = name === 'toBeTruthy' || name === 'toBeDefined';
      const not = Boolean(command.not) !== (isFlag && expected === false);
      const isLong = isRef(command.value) && hasLongNumber(expected);
      const isOrdering = /Than/.test(name);
      if (isLong && isOrdering) this.omissions.add('A long number is rounded where its size is compared');
      const isExact = isLong && !isOrdering;
      const subject = this.#subjectOf(command, isExact);
      const value = isExact ? jsonLiteral(expected) : literal(expected);
      const argument = name === 'toMatch' ? `new RegExp(${value})` : isFlag ? '' : value;
      return `${subject}.${not ? 'not.' : ''}${name === 'toBe' ? 'toEqual' : name}(${argument});`;
    });
  }

  #subjectOf(
    { value, expression, element, read = 'text', timeout = this.timeout }: CommandOf<'expect'>,
    isExact = false,
  ): string | undefined {
    const options = timeout === undefined ? '' : `, { timeout: ${timeout === Infinity ? 0 : timeout} }`;
    if (expression) return `await expect.poll(() => page.evaluate(${quote(expression)})${options})`;
    if (element) {
      const all = this.#elements.matches(typeof element === 'string' ? [element] : element);
      const reader =
        typeof read === 'string' ? READERS[read] : `first().getAttribute(${quote(read.attribute)})`;
      return `await expect.poll(async () => ${all}.${reader}${options})`;
    }
    if (!isRef(value)) return `expect(${literal(value)})`;
    const [name = '', field, ...path] = value.$ref.split('.');
    const variable = this.#responses.get(name);
    if (variable && field === 'status') return `expect((await ${variable}).status())`;
    const json = isExact
      ? `parseJson(await (await ${variable}).text())`
      : `(await (await ${variable}).json())`;
    return variable && field === 'json'
      ? `expect(${json}${path.map((key) => `[${quote(key)}]`).join('')})`
      : undefined;
  }
}

/** Waits for the navigation that Recorder saw follow a step, so that the next step does not act on the old page. */
function withNavigation(command: Command, lines: string[]): string[] {
  if (command.type === 'navigate' || !('assertedEvents' in command) || !command.assertedEvents?.length)
    return lines;
  return [`await navigating(${pageSource(command)}, async () => {`, ...indent(lines), '});'];
}
