/** The time that one command has, and the words for when it runs out. */
export class Countdown {
  readonly #expiry = new AbortController();
  #what = 'the command to finish';
  #instead: (() => string[]) | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #endsAt: number;

  constructor(private readonly ms: number) {
    this.#endsAt = Date.now() + ms;
    this.#start();
  }

  get signal(): AbortSignal {
    return this.#expiry.signal;
  }

  awaiting(what: string, instead?: () => string[]): void {
    this.#what = what;
    this.#instead = instead;
  }

  /** The time that a person takes to answer is not the page's. */
  async pausedFor(question: Promise<void>): Promise<void> {
    const left = this.#endsAt - Date.now();
    this.stop();
    await question;
    this.#endsAt = Date.now() + left;
    this.#start();
  }

  stop(): void {
    clearTimeout(this.#timer);
  }

  #start(): void {
    this.#timer = setTimeout(() => {
      const instead = this.#instead && `. Instead: ${this.#instead().join('; ') || 'nothing'}`;
      this.#expiry.abort(new Error(`waited ${this.ms / 1000} s for ${this.#what}${instead ?? ''}`));
    }, this.#endsAt - Date.now());
  }
}
