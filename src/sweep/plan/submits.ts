import { stringifyJson } from '../../base/json.ts';
import type { HttpRequest } from '../../rules/http.ts';
import type { Command, CommandOf } from '../../scenario/command-schema.ts';
import type { CleanRun, SeenCall } from '../observe/observations.ts';
import { saySame } from './calls.ts';

export type Press = CommandOf<'click' | 'doubleClick' | 'keyDown' | 'keyUp'>;

/** A write, and the click or the key that sent it. */
export interface Submit {
  request: HttpRequest;
  press: Press;
  /** The number of that action. */
  action: number;
}

/** For one endpoint. The rows of a list each have a button, and all are alike. */
const MOST_CONTROLS = 3;

/** `writes` are the calls of one endpoint. Gives one for each control that sends any. */
export function findSubmits(writes: readonly SeenCall[], { actions, blockingCalls }: CleanRun): Submit[] {
  const pressOf = ({ sentAfter }: SeenCall): Press | undefined => {
    const command = actions[sentAfter - 1]?.command;
    return command && isPress(command) ? command : undefined;
  };
  const byControl = new Map<string, Submit>();
  for (const call of writes) {
    const [{ request, sentAfter: action }, press] = [call, pressOf(call)];
    const goesByItself = writes.some((other) => !pressOf(other) && saySame(other.request, request));
    if (!press || goesByItself || blockingCalls.some(({ url }) => url === request.url)) continue;
    const control = stringifyJson('key' in press ? press.key : press.selectors);
    if (!byControl.has(control)) byControl.set(control, { request, press, action });
  }
  return [...byControl.values()].slice(0, MOST_CONTROLS);
}

function isPress(command: Command): command is Press {
  return ['click', 'doubleClick', 'keyDown', 'keyUp'].includes(command.type);
}
