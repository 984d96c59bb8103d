import * as v from 'valibot';
import { describeMatch, describeRule } from '../rules/describe.ts';
import { CommandSchema } from '../scenario/command-schema.ts';
import type { CommandData, Step } from '../scenario/scenario.ts';

/** After one of these the app has something to show. Typing, scrolling and arming only lead up to one. */
export function endsStep(command: CommandData): boolean {
  if (command.type === 'keyUp') return command.key !== 'Tab';
  return [
    'navigate',
    'route',
    'click',
    'doubleClick',
    'drag',
    'upload',
    'history',
    'paste',
    'call',
    'release',
    'close',
  ].includes(command.type);
}

/** Groups commands into named steps. What `follows` a command stays in its step. */
export function groupIntoSteps(
  commands: CommandData[],
  follows: (command: CommandData, index: number) => CommandData[] = () => [],
): Step[] {
  const steps: Step[] = [];
  const uses = new Map<string, number>();
  let open: CommandData[] = [];
  for (const [index, command] of commands.entries()) {
    open.push(command, ...follows(command, index));
    const next = commands[index + 1];
    if (next && (!endsStep(command) || next.type === 'keyUp' || answersChooser(next))) continue;
    const description = describeCommand(
      open.findLast((each) => endsStep(each) && !isModifier(each)) ?? command,
    );
    const stem = description
      .toLowerCase()
      .replace(/[^\p{L}\p{N}]+/gu, ' ')
      .trim()
      .split(' ')
      .slice(0, 4)
      .join('-');
    const count = (uses.get(stem) ?? 0) + 1;
    uses.set(stem, count);
    steps.push({ name: count > 1 ? `${stem} ${count}` : stem, description, do: open });
    open = [];
  }
  return steps;
}

function isModifier(command: CommandData): boolean {
  return command.type === 'keyUp' && ['Control', 'Alt', 'Meta', 'Shift'].includes(String(command.key));
}

/** It belongs with the click that opened the chooser. */
function answersChooser(command: CommandData): boolean {
  return command.type === 'upload' && !command.selectors;
}

/** A few words on a command. They never have what was typed, which may be a password. */
export function describeCommand(data: CommandData): string {
  const parsed = v.safeParse(CommandSchema, data);
  // It has a reference where a value will be.
  if (!parsed.success) return data.type;
  const command = parsed.output;
  const target = 'selectors' in command ? nameElement(command.selectors ?? []) : 'the page';
  switch (command.type) {
    case 'navigate':
      return `Open ${URL.parse(command.url, 'http://app')?.pathname ?? ''}`;
    case 'route':
      return `Go to ${URL.parse(command.url, 'http://app')?.pathname ?? ''}`;
    case 'click':
      return `Click ${target}`;
    case 'doubleClick':
      return `Double-click ${target}`;
    case 'change':
      return `Fill ${target}`;
    case 'hover':
      return `Hover over ${target}`;
    case 'drag':
      return `Drag ${target} to ${nameElement(command.to)}`;
    case 'upload':
      return `Choose ${command.files.map(({ name }) => name).join(', ') || 'no file'}`;
    case 'history':
      return command.by < 0 ? 'Go back' : 'Go forward';
    case 'dialog':
      return `${command.accept === false ? 'Dismiss' : 'Accept'} the dialog`;
    case 'scroll':
      return `Scroll ${target}`;
    case 'keyDown':
      return `Hold down ${command.key}`;
    case 'keyUp':
      return `Press ${command.key}`;
    case 'call':
      return `Call ${command.component}.${command.method}`;
    case 'arm':
      return `Arm: ${describeRule(command)}`;
    case 'release': {
      const fails = command.with?.type === 'fail';
      return `${fails ? 'Fail' : 'Release'} ${command.match ? describeMatch(command.match) : command.rule}`;
    }
    default:
      return command.type
        .replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)
        .replace(/^./, (letter) => letter.toUpperCase());
  }
}

function nameElement(selectors: unknown): string {
  const all = [selectors].flat(2).map(String);
  const named = all.find((selector) => /^(aria|text)\/[^[]/.test(selector));
  return named?.slice(5).replace(/\[role=".*"\]$/, '') ?? all[0] ?? 'the page';
}
