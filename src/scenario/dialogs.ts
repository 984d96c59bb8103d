import { brief } from './expectations.ts';

export interface Dialog {
  type: 'alert' | 'confirm' | 'prompt' | 'beforeunload';
  message: string;
  /** What a prompt offers. */
  offered?: string;
}

export interface DialogAnswer {
  accept: boolean;
  text?: string;
}

/** A run's answers to the page's dialogs. An open dialog stops the page, so an answer has to be ready before it opens. */
export class Dialogs {
  readonly #planned: DialogAnswer[] = [];

  constructor(private readonly warn: (warning: string) => void) {}

  /** Says so of the answers that no dialog has taken. */
  get unused(): string[] {
    return this.#planned.length > 0
      ? [
          'An answer to a dialog was planned, and no dialog came. A "dialog" command goes before the action that opens one.',
        ]
      : [];
  }

  plan(answer: DialogAnswer): void {
    this.#planned.push(answer);
  }

  /** Nothing for a dialog that nobody planned, if somebody else is there to answer it. */
  answer({ type, message, offered }: Dialog, isAttended: boolean): DialogAnswer | undefined {
    const planned = type === 'beforeunload' ? undefined : this.#planned.shift();
    if (planned) return { accept: planned.accept, text: planned.text ?? offered };
    if (isAttended) return undefined;
    if (type !== 'beforeunload')
      this.warn(`The ${type} dialog ${brief(message)} was not planned, and was accepted.`);
    return { accept: true, text: offered };
  }
}
