import { JWT, readJwt, writeJwt } from '../jwt.ts';
import { replacerFor, SHORTEST } from '../replace-all.ts';
import type { Swap } from './fresh-values.ts';

const KEPT_IDS = 1000;
/** A shorter id could turn up in another answer by chance. */
const LASTING_LENGTH = 8;

type Replacer = (text: string) => string;

/** A server repeats the ids that a page makes up, at once and in later answers. This puts the page's new ones in. */
export class Echo {
  /** By the recorded id. */
  readonly #ids = new Map<string, string>();
  #toRecorded: Replacer | undefined;

  /** A time counts as an id if it is in the `answer`. */
  learn(swaps: Swap[], answer?: string | null): void {
    for (const { recorded, live, kind } of swaps) {
      const isId = kind === 'id' || (kind === 'time' && recorded.length > 10 && answer?.includes(recorded));
      if (!isId || Math.min(recorded.length, live.length) < LASTING_LENGTH) continue;
      this.#ids.delete(recorded);
      const [oldest = ''] = this.#ids.set(recorded, live).keys();
      if (this.#ids.size > KEPT_IDS) this.#ids.delete(oldest);
      this.#toRecorded = undefined;
    }
  }

  forget(): void {
    this.#ids.clear();
    this.#toRecorded = undefined;
  }

  asRecorded(text: string): string {
    if (this.#ids.size === 0) return text;
    this.#toRecorded ??= replacerFor(new Map([...this.#ids].map(([recorded, live]) => [live, recorded])));
    return this.#toRecorded(text);
  }

  /** For the answer to a request with these swaps. A token's claims are reached too, for the nonce of a sign-in. */
  replacerFor(swaps: Swap[] = []): Replacer {
    const own = swaps.filter(({ kind, recorded }) => kind !== 'secret' && recorded.length >= SHORTEST);
    const pairs = [...this.#ids, ...own.map(({ recorded, live }) => [recorded, live] as const)];
    if (pairs.length === 0) return (text) => text;
    const replace = replacerFor(
      new Map([
        ...pairs.map(([from, to]) => [encodeURIComponent(from), encodeURIComponent(to)] as const),
        ...pairs,
      ]),
    );
    return (text) =>
      replace(text).replace(JWT, (token) => {
        const jwt = readJwt(token);
        const claims = jwt && replace(jwt.claims);
        return jwt && claims && claims !== jwt.claims ? writeJwt({ ...jwt, claims }) : token;
      });
  }
}
