export class Emitter<Event = void> {
  readonly #listeners = new Set<(event: Event) => void>();

  get hasListeners(): boolean {
    return this.#listeners.size > 0;
  }

  /** Returns the function that stops listening. */
  on(listener: (event: Event) => void): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  next(): Promise<Event> {
    return new Promise((resolve) => {
      const stop = this.on((event) => {
        stop();
        resolve(event);
      });
    });
  }

  emit(event: Event): void {
    for (const listener of this.#listeners) listener(event);
  }
}
