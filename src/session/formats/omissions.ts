/** What a format could not carry. Nothing is dropped without a line here. */
export class Omissions {
  readonly #counts = new Map<string, number>();

  add(what: string, count = 1): void {
    if (count > 0) this.#counts.set(what, (this.#counts.get(what) ?? 0) + count);
  }

  get lines(): string[] {
    return [...this.#counts].map(([what, count]) =>
      count > 1 ? `${what} (${count.toLocaleString('en')} times)` : what,
    );
  }
}
