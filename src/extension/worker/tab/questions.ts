import type { Question } from '../../messages.ts';

/** The question that a tab is waiting for the user to answer. A new question withdraws the one before. */
export class Questions {
  current: Question | undefined;
  #resolve: ((answer: string | undefined) => void) | undefined;

  constructor(private readonly onChange: () => void) {}

  /** Resolves with nothing for a no. */
  ask(question: Question): Promise<string | undefined> {
    this.#resolve?.(undefined);
    this.current = question;
    this.onChange();
    return new Promise((resolve) => {
      this.#resolve = resolve;
    });
  }

  answer(answer: string | undefined): void {
    this.current = undefined;
    this.#resolve?.(answer);
    this.onChange();
  }
}
