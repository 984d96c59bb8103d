import type { Questions } from '../tab/questions.ts';

/** What the user typed for scenarios' redacted secrets, until the tab or the worker ends. */
export class SecretAnswers {
  readonly #values = new Map<string, string>();

  constructor(private readonly questions: Questions) {}

  async get(site: string, scenario: string, name: string): Promise<string> {
    const key = JSON.stringify([site, scenario, name]);
    const value = this.#values.get(key) ?? (await this.questions.ask({ secret: name }));
    if (value === undefined) throw new Error(`it needs ${name}, which was redacted`);
    this.#values.set(key, value);
    return value;
  }

  /** For after a failure, of which a mistyped secret is a likely cause. */
  forget(): void {
    this.#values.clear();
  }
}
