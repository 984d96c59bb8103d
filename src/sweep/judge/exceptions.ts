import type { PageException } from '../observe/observations.ts';
import { shapeOf } from './nodes.ts';

const MISTAKE = /\b(Type|Reference|Range)Error\b/;
/** What `fetch` rejects with is a `TypeError` too. */
const NETWORK_ERROR = /TypeError: (Failed to fetch|network error)/i;
const POSITION = /https?:\/\/[^\s()]+:\d+:\d+/g;
const LONGEST_MESSAGE = 300;

/** Its first line. Of what was logged, from the error's name on. */
export function messageOfException({ text }: PageException): string {
  const lines = text.split('\n');
  const line = lines.find((each) => MISTAKE.test(each)) ?? lines[0] ?? '';
  return line
    .slice(Math.max(0, line.search(MISTAKE)))
    .trim()
    .slice(0, LONGEST_MESSAGE);
}

/** Those of its stack, innermost first, each as `url:line:column`. */
export function positionsOf({ text, position }: PageException): string[] {
  const stack = text.match(POSITION) ?? [];
  return stack.length > 0 || !position ? stack : [position];
}

/** A mistake in the app's code, and not the failure itself being passed on. */
export function isMistake(exception: PageException): boolean {
  const message = messageOfException(exception);
  return MISTAKE.test(message) && !NETWORK_ERROR.test(message);
}

export function isUncaughtMistake(exception: PageException): boolean {
  return exception.isUncaught && isMistake(exception);
}

/** Those that the others have none like. What is only logged counts if it is a mistake. */
export function newExceptions(all: PageException[], usual: PageException[]): PageException[] {
  const gistOf = (exception: PageException): string =>
    shapeOf({ kind: 'text', text: messageOfException(exception) });
  const known = new Set(usual.map(gistOf));
  return all.filter(
    (exception) => (exception.isUncaught || isMistake(exception)) && !known.has(gistOf(exception)),
  );
}
