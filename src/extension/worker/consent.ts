import type { Reach } from '../../scenario/trust.ts';
import { database } from '../database.ts';
import type { ConsentQuestion } from '../messages.ts';

/** Which other origins the user lets one site's scenarios touch. */
export class Consent {
  question: ConsentQuestion | undefined;
  #answer: ((allow: boolean) => void) | undefined;

  private constructor(
    readonly site: string,
    private readonly granted: string[],
    private readonly onChange: () => void,
  ) {}

  static async load(site: string, onChange: () => void): Promise<Consent> {
    return new Consent(site, (await (await database()).get('consents', site)) ?? [], onChange);
  }

  static async forget(site: string): Promise<void> {
    await (await database()).delete('consents', site);
  }

  get origins(): string[] {
    return [this.site, ...this.granted];
  }

  /** A blank or error page has no origin, and nothing to protect. */
  allows(url: string): boolean {
    return /^(about|chrome-error):|^$/.test(url) || this.origins.includes(originOf(url));
  }

  async permit(reaches: Reach[]): Promise<void> {
    const wanted = reaches.filter(({ url }) => !this.allows(url));
    if (wanted.length === 0) return;
    const origins = [...new Set(wanted.map(({ url }) => originOf(url)))];
    this.question = { wishes: [...new Set(wanted.map(({ url, to }) => `${to} ${originOf(url)}`))] };
    const allowed = await new Promise<boolean>((resolve) => {
      this.#answer = resolve;
      this.onChange();
    });
    if (!allowed) throw new Error(`it was not allowed to touch ${origins.join(', ')}`);
    this.granted.push(...origins);
    await (await database()).put('consents', this.granted, this.site);
  }

  answer(allow: boolean): void {
    this.question = undefined;
    this.#answer?.(allow);
    this.onChange();
  }
}

function originOf(url: string): string {
  return URL.parse(url)?.origin ?? url;
}
