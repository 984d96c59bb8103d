import { Emitter } from '../base/emitter.ts';
import { LIMITS } from '../base/limits.ts';

/** Where the page did not get what a rule or a condition says, in sentences, each once. */
export class Warnings {
  readonly added = new Emitter<string>();
  readonly #sentences = new Set<string>();
  #hasDropped = false;

  list(): string[] {
    const more = this.#hasDropped ? [`Only the first ${LIMITS.warnings} warnings are kept.`] : [];
    return [...this.#sentences, ...more];
  }

  add(sentence: string): void {
    if (this.#sentences.size < LIMITS.warnings) this.#sentences.add(sentence);
    else if (!this.#sentences.has(sentence)) this.#hasDropped = true;
    this.added.emit(sentence);
  }
}
