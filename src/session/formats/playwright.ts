import * as v from 'valibot';
import { hasLongNumber } from '../../base/json.ts';
import { isCallRule } from '../../rules/calls.ts';
import { describeRule } from '../../rules/describe.ts';
import { isMessageRule, namesSockets } from '../../rules/messages/rule-scope.ts';
import { type Command, type CommandOf, CommandSchema } from '../../scenario/command-schema.ts';
import { MATCHER_NAMES } from '../../scenario/expectations.ts';
import { isInputStep } from '../../scenario/input-schema.ts';
import { allCommands } from '../../scenario/library.ts';
import { hasCustomRequest } from '../../scenario/navigation.ts';
import { isRef, referencePaths } from '../../scenario/references.ts';
import type { CommandData, Scenario } from '../../scenario/scenario.ts';
import type { Omissions } from './omissions.ts';
import { armSource, handlerSource, helpersFor, matchSource } from './playwright-faults.ts';
import { inputSource } from './playwright-input.ts';
import { comment, indent, jsonLiteral, literal, locator, quote } from './playwright-literals.ts';

const BUTTONS: Record<string, string> = { secondary: 'right', auxiliary: 'middle' };

/** A test that needs only `@playwright/test`. */
export function toPlaywright(scenario: Scenario, baseUrl: string | undefined, omissions: Omissions): string {
  const writer = new TestWriter(omissions);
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
  return `${["import { expect, test } from '@playwright/test';", base, test, ...helpersFor(test)].join('\n\n')}\n`;
}

class TestWriter {
  /** By rule id. */
  readonly #faults = new Map<string, { variable: string; holds: boolean; forStep: boolean }>();
  /** The variables that hold an awaited response, by their names in the scenario. */
  readonly #responses = new Map<string, string>();
  /** A wait starts before its step does, so that it cannot lose a race. */
  #early: string[] = [];
  #serial = 0;

  constructor(private readonly omissions: Omissions) {}

  step(commands: CommandData[]): string[] {
    const ended = this.#disarm([...this.#faults].filter(([, { forStep }]) => forStep).map(([id]) => id));
    this.#early = [];
    const lines = commands.flatMap((data) => {
      const readsVariable = referencePaths(data).some((path) => data.type !== 'expect' || path !== 'value');
      const parsed = v.safeParse(CommandSchema, data);
      return (
        (parsed.success && !readsVariable && this.#write(parsed.output)) ||
        this.#leaveOut(data.type, readsVariable)
      );
    });
    return [...this.#early, ...ended, ...lines];
  }

  #leaveOut(type: string, readsVariable: boolean): string[] {
    const reason = `"${type}" is left out: ${readsVariable ? 'it reads a variable' : 'Playwright has nothing like it'}`;
    this.omissions.add(reason);
    // A recording waits for a response or an element as well, so a note on each signal would only be noise.
    return type === 'waitForSignal' ? [] : [comment(reason)];
  }

  #write(command: Command): string[] | undefined {
    const target =
      'selectors' in command && command.selectors ? locator(command.selectors, command.frame) : '';
    const one = (code: string): string[] => [`await ${code};`];
    if (isInputStep(command)) return one(inputSource(command, () => this.#awaitChooser()));
    switch (command.type) {
      case 'dialog':
        return [
          `answerNextDialog(page, ${[command.accept ?? true, ...(command.text === undefined ? [] : [command.text])].map(literal).join(', ')});`,
        ];
      case 'navigate':
        return hasCustomRequest(command) ? undefined : one(`page.goto(${literal(command.url)})`);
      case 'click':
      case 'doubleClick': {
        const { offsetX: x, offsetY: y, selectors } = command;
        // On these, where the click lands is all that it means.
        const isSurface = /^(html|body)$|(^|[ >])canvas\b/.test(String(selectors.at(-1)));
        const options = {
          button: BUTTONS[command.button ?? ''],
          delay: command.duration,
          position: isSurface && x !== undefined && y !== undefined ? { x, y } : undefined,
        };
        const given = Object.values(options).some(Boolean) ? literal(options) : '';
        return one(`${target}.${command.type === 'click' ? 'click' : 'dblclick'}(${given})`);
      }
      case 'hover':
        return one(`${target}.hover()`);
      case 'change':
        return one(
          `${target}.${command.select || Array.isArray(command.value) ? 'selectOption' : 'fill'}(${literal(command.value)})`,
        );
      case 'keyDown':
      case 'keyUp':
        return one(`page.keyboard.${command.type === 'keyDown' ? 'down' : 'up'}(${quote(command.key)})`);
      case 'scroll':
        return one(
          `${target || locator([':root'], command.frame)}.evaluate((element) => element.scrollTo(${command.x ?? 0}, ${command.y ?? 0}))`,
        );
      case 'setViewport':
        return one(`page.setViewportSize(${literal({ width: command.width, height: command.height })})`);
      case 'close':
        return one('page.close()');
      case 'waitForElement':
        if (command.count !== undefined || command.properties || command.attributes)
          this.omissions.add('"waitForElement" keeps only its selector');
        return one(`expect(${target}).${command.visible === false ? 'not.' : ''}toBeAttached()`);
      case 'waitForExpression':
        return one(`page.waitForFunction(${quote(command.expression)})`);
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
      this.#faults.set(command.id, {
        variable,
        holds: command.action.type === 'hold',
        forStep: command.scope === 'step',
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
    { value, expression, element, read = 'text' }: CommandOf<'expect'>,
    isExact = false,
  ): string | undefined {
    if (expression) return `await expect.poll(() => page.evaluate(${quote(expression)}))`;
    if (element) {
      const target = locator(typeof element === 'string' ? [element] : element);
      if (read === 'count') return `await expect.poll(() => ${target.replace(/\.first\(\)$/, '')}.count())`;
      const readers = {
        text: "innerText().then((text) => text.replace(/\\s+/g, ' ').trim())",
        value: 'inputValue()',
        visible: 'isVisible()',
        checked: 'isChecked()',
        disabled: 'isDisabled()',
      };
      return `await expect.poll(() => ${target}.${typeof read === 'string' ? readers[read] : `getAttribute(${quote(read.attribute)})`})`;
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
