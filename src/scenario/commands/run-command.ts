import type { Command, CommandOf } from '../command-schema.ts';
import { INPUT_STEP_TYPES } from '../input-schema.ts';
import { componentCommands } from './component-commands.ts';
import type { CommandRunners, Context } from './context.ts';
import { faultCommands } from './fault-commands.ts';
import { messageCommands } from './message-commands.ts';
import { pageCommands, performInPage } from './page-commands.ts';
import { routeCommand } from './route-command.ts';
import { trafficCommands } from './traffic-commands.ts';

type Runnable = Exclude<Command['type'], 'include'>;

const RUNNERS: CommandRunners<Runnable> = {
  ...faultCommands,
  ...trafficCommands,
  ...messageCommands,
  ...componentCommands,
  ...pageCommands,
  ...routeCommand,
  set: async ({ value }) => value,
  // Recorder leaves these to extensions, and does nothing with one that none claims.
  customStep: async () => undefined,
  click: performInPage,
  doubleClick: performInPage,
  hover: performInPage,
  change: performInPage,
  keyDown: performInPage,
  keyUp: performInPage,
  scroll: performInPage,
  drag: performInPage,
  upload: performInPage,
  history: performInPage,
  typeText: performInPage,
  paste: performInPage,
  selectText: performInPage,
  close: performInPage,
  setViewport: performInPage,
  waitForElement: performInPage,
  waitForExpression: performInPage,
};

export const INPUT_COMMANDS: readonly string[] = [
  'click',
  'doubleClick',
  'hover',
  'change',
  'keyDown',
  'keyUp',
  'scroll',
  ...INPUT_STEP_TYPES,
];

export function actsOnApp({ type }: { type: Command['type'] }): boolean {
  return ['navigate', 'route', 'call', 'release', 'send', 'cut', ...INPUT_COMMANDS].includes(type);
}

/** It may come before a scenario's first page is loaded, and then applies to that load. */
export function isSetup({ type }: { type: Command['type'] }): boolean {
  return ['arm', 'conditions', 'dialog', 'set', 'setViewport', 'emulateNetworkConditions'].includes(type);
}

/** Whether these commands open a page before they first need one. */
export function opensPage(commands: { type: Command['type'] }[]): boolean {
  const first = commands.find((command) => actsOnApp(command) || /^(wait|expect|capture)/.test(command.type));
  return first?.type === 'navigate';
}

export function runCommand(command: CommandOf<Runnable>, context: Context): Promise<unknown> {
  return RUNNERS[command.type](command as never, context);
}
