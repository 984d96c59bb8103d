import { Emitter } from './emitter.ts';
import { messageOf } from './errors.ts';

const KEPT_LINES = 200;
const KEPT_CHARACTERS = 300;

/** Failures that the work could go on without. Users paste it into bug reports, so it keeps no data of theirs. */
export class DebugLog {
  readonly added = new Emitter<string>();
  readonly #lines: string[] = [];

  /** Oldest first, each with its time. */
  get lines(): string[] {
    return [...this.#lines];
  }

  /** `attempt` is fixed text, such as "set the badge". Leave out an error whose words are the page's own. */
  add(attempt: string, error?: unknown): void {
    const line = `Could not ${attempt}${error === undefined ? '' : `: ${withoutData(messageOf(error))}`}`;
    this.#lines.push(`${new Date().toISOString()} ${line}`);
    if (this.#lines.length > KEPT_LINES) this.#lines.shift();
    this.added.emit(line);
  }
}

export const debugLog = new DebugLog();

/** A `catch` handler that gives nothing, and logs the error unless its message is an expected one. */
export function logFailure(attempt: string, expected?: RegExp): (error: unknown) => undefined {
  return (error) => {
    if (!expected?.test(messageOf(error))) debugLog.add(attempt, error);
    return undefined;
  };
}

/** A message can quote a URL, a header or a piece of a body. */
function withoutData(message: string): string {
  return (message.trim().split('\n')[0] ?? '')
    .slice(0, KEPT_CHARACTERS)
    .replace(/(?:\b[a-z][\w+.-]*:\/\/|\b(?:data|blob):|(?<=^|\s)\/\S)\S*/gi, '<url>')
    .replace(/(?<!\w)["'`“{[].*/, '<data>')
    .replace(/\b(bearer|basic) \S+|\S+=\S+|(?=[\w+/.-]*\d)[\w+/.-]{16,}/gi, '<data>');
}
