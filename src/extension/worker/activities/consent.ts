import { httpOrigin } from '../../../rules/messages/rule-scope.ts';
import type { OriginAccess } from '../../../scenario/trust.ts';
import { database } from '../../database.ts';
import type { Questions } from '../tab/questions.ts';

/** The key for a tab that shows no site, from which every origin is another. */
const NO_SITE = '';

/** Which other origins the user lets scenarios and sessions touch from one site. */
export class Consent {
  private constructor(
    private readonly site: string,
    readonly granted: string[],
    private readonly questions: Questions,
  ) {}

  static async load(site: string | undefined, questions: Questions): Promise<Consent> {
    return new Consent(
      site ?? NO_SITE,
      (await (await database()).get('consents', site ?? NO_SITE)) ?? [],
      questions,
    );
  }

  static async forget(site: string): Promise<void> {
    const db = await database();
    await Promise.all([site, NO_SITE].map((key) => db.delete('consents', key)));
  }

  get origins(): string[] {
    return this.site === NO_SITE ? this.granted : [this.site, ...this.granted];
  }

  /** A blank or error page has no origin, and nothing to protect. */
  allows(url: string): boolean {
    return /^(about|chrome-error):|^$/.test(url) || this.origins.includes(originOf(url));
  }

  async permit(accesses: OriginAccess[]): Promise<void> {
    const wanted = accesses.filter(({ url }) => !this.allows(url));
    if (wanted.length === 0) return;
    const origins = [...new Set(wanted.map(({ url }) => originOf(url)))];
    const permissions = [...new Set(wanted.map(({ url, to }) => `${to} ${originOf(url)}`))];
    if ((await this.questions.ask({ permissions })) === undefined)
      throw new Error(`it was not allowed to touch ${origins.join(', ')}`);
    this.granted.push(...origins);
    await (await database()).put('consents', this.granted, this.site);
  }
}

function originOf(url: string): string {
  return httpOrigin(url) ?? url;
}
