const AT_ONCE = 3;

/** Starts frames as they scroll into view, a few at a time, since each is a whole copy of the app. */
export class FrameQueue {
  readonly #waiting = new Map<Element, () => Promise<void>>();
  readonly #inView = new Set<Element>();
  #running = 0;
  readonly #observer = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) {
      if (isIntersecting) this.#inView.add(target);
      else this.#inView.delete(target);
    }
    this.#startNext();
  });

  add(card: Element, start: () => Promise<void>): void {
    this.#waiting.set(card, start);
    this.#observer.observe(card);
  }

  #startNext(): void {
    for (const [card, start] of this.#waiting) {
      if (this.#running >= AT_ONCE) return;
      if (!this.#inView.has(card)) continue;
      this.#waiting.delete(card);
      this.#observer.unobserve(card);
      this.#running++;
      void start().finally(() => {
        this.#running--;
        this.#startNext();
      });
    }
  }
}
