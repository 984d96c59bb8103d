import { stringifyJson } from '../../base/json.ts';
import type { CommandData } from '../../scenario/scenario.ts';
import { RECORDER_BINDING } from './wire.ts';

export interface Action {
  /** Sending an id again replaces the action, as each keystroke in a field does. */
  id: string;
  at: number;
  command: CommandData;
  input?: CommandData[];
  secret?: boolean;
  /** For typing, when the last key came. */
  until?: number;
  /** What it was done to. It is not sent. */
  element?: Element;
}

type Draft = Omit<Action, 'id' | 'at'> & { at?: number };

const unsent: string[] = [];

/** The newest action. */
export let last: Action | undefined;

export function send(draft: Draft, replaced?: Action): Action {
  const action = {
    at: Date.now(),
    ...draft,
    id: String(Math.random()),
    ...(replaced && { id: replaced.id, at: replaced.at }),
  };
  if (!replaced) sendViewport(action.at);
  if (!replaced || replaced === last) last = action;
  post({ ...action, element: undefined });
  return action;
}

/** Docking DevTools changes it, and with it where everything is. */
export function sendViewport(at: number): void {
  if (window === top) post({ at, viewport: { width: innerWidth, height: innerHeight } });
}

/** Says that something which has just happened is not in the recording. */
export function sendGap(gap: string): void {
  post({ gap });
}

function post(message: object): void {
  unsent.push(stringifyJson(message));
  deliver();
}

/** The binding arrives a moment after the script. */
function deliver(): void {
  const binding = Reflect.get(window, RECORDER_BINDING);
  if (binding) for (const message of unsent.splice(0)) binding(message);
  else setTimeout(deliver, 50);
}
