import { asBytes, toBase64 } from '../../base/bytes.ts';
import type { MatchInput } from '../../rules/match-schema.ts';
import type { Ref } from '../references.ts';
import type { CommandData, Scenario } from '../scenario.ts';
import { endpoint, type Fields } from './faults.ts';

export function navigate(url: string | Ref, options?: Omit<Fields<'navigate'>, 'url'>): CommandData {
  return { type: 'navigate', url, ...options };
}

/** Moves within the app through its `navigate` hook. No page loads, so the app keeps what it has in memory. */
export function route(url: string | Ref): CommandData {
  return { type: 'route', url };
}

/** Selectors are Recorder's: CSS, or one that starts with `aria/`, `text/`, `xpath/` or `pierce/`. */
export function click(selector: string): CommandData {
  return { type: 'click', selectors: [selector] };
}

export function fill(selector: string, value: string | string[] | Ref): CommandData {
  return { type: 'change', selectors: [selector], value };
}

export function press(key: string): CommandData[] {
  return [
    { type: 'keyDown', key },
    { type: 'keyUp', key },
  ];
}

export function drag(from: string, to: string): CommandData {
  return { type: 'drag', selectors: [from], to: [to] };
}

/** Chooses files in a file input, or drops them on any other element. The scenario carries them, by their names. */
export function upload(selector: string, files: Record<string, string | Uint8Array>): CommandData {
  return {
    type: 'upload',
    selectors: [selector],
    files: Object.entries(files).map(([name, content]) =>
      typeof content === 'string' ? { name, text: content } : { name, base64: toBase64(content) },
    ),
  };
}

/** Answers the next alert, confirm or prompt, so it goes before the action that opens one. */
export function dialog(accept = true, text?: string): CommandData {
  return { type: 'dialog', accept, text };
}

export function waitForElement(selector: string): CommandData {
  return { type: 'waitForElement', selectors: [selector] };
}

export function waitForRequest(match: string | MatchInput): CommandData {
  return { type: 'waitForRequest', match: endpoint(match) };
}

export function waitForResponse(match: string | MatchInput): CommandData {
  return { type: 'waitForResponse', match: endpoint(match) };
}

/** `message` picks among the connection's messages, as in a rule. */
export function waitForMessage(match: string | MatchInput, message?: MatchInput['message']): CommandData {
  return { type: 'waitForMessage', match: { ...endpoint(match), ...(message && { message }) } };
}

/** Hands the page a message on an open connection. A body that is not text goes as JSON, and bytes as binary. */
export function send(match: string | MatchInput, body: unknown, event?: string): CommandData {
  const bytes = asBytes(body);
  const content = bytes ? { base64: toBase64(bytes) } : { body };
  return { type: 'send', match: endpoint(match), ...content, event };
}

/** Cuts the open connections that match, as a lost network would. */
export function cut(match: string | MatchInput): CommandData {
  return { type: 'cut', match: endpoint(match) };
}

export function waitForIdle(match: string | MatchInput = {}): CommandData {
  return { type: 'waitForIdle', match: endpoint(match) };
}

/** Takes a scenario, or the name of one that is published or passed along with this one. */
export function include(
  scenario: Scenario | string,
  args?: Record<string, unknown>,
  until?: string,
): CommandData {
  return { type: 'include', scenario, args, until };
}

export function capture(format: 'screenshot' | 'html' | 'pdf' = 'screenshot', name?: string): CommandData {
  return { type: 'capture', format, name };
}

export function set(name: string, value: unknown): CommandData {
  return { type: 'set', as: name, value };
}

/** Stores the command's result in a variable. */
export function keep(name: string, command: CommandData): CommandData {
  return { ...command, as: name };
}

export function within(ms: number, command: CommandData): CommandData {
  return { ...command, timeout: ms };
}

/** Reads a variable when the command runs, as in `ref('login.status')`. */
export function ref(path: string): Ref {
  return { $ref: path };
}
