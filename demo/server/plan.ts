import { setTimeout } from 'node:timers/promises';
import type { Todo } from '../model.ts';

const WORD_MS = 35;

/** A plan for the day as server-sent events, a word at a time, as a language model would write it. */
export async function* streamPlan(todos: Todo[]): AsyncGenerator<string> {
  for (const text of planFor(todos).split(/(?<= )/)) {
    yield `event: word\ndata: ${JSON.stringify({ text })}\n\n`;
    await setTimeout(WORD_MS);
  }
  yield 'event: done\ndata: {}\n\n';
}

function planFor(todos: Todo[]): string {
  const [first, second] = todos.filter(({ done }) => !done).map(({ title }) => `“${title}”`);
  if (!first)
    return 'Everything is done, so take the rest of the day off and add what comes to mind tomorrow.';
  const then = second ? `Then go on to ${second}, and` : 'After that,';
  return `Start with ${first} while you are fresh. ${then} leave the rest of the afternoon free for whatever comes up.`;
}
