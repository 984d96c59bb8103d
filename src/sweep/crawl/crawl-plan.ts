import * as v from 'valibot';
import { LIMITS } from '../../base/limits.ts';
import { Ordinal } from '../../base/schemas.ts';
import { plural } from '../../base/words.ts';
import type { PageLink } from '../observe/probe/wire.ts';
import { addressOf, PageKinds } from './page-kinds.ts';
import { reasonToSkip } from './unsafe-links.ts';

/** One of each kind of page that a link leads to. */
export interface CrawledPage {
  /** Its path, with its query and its route. */
  address: string;
  state: 'planned' | 'visited' | 'skipped';
  /** Why it is skipped, or what was odd about its visit, worded to follow "it". */
  note?: string;
}

export const PageCount = v.pipe(
  Ordinal,
  v.maxValue(LIMITS.crawledPages, `must be at most ${LIMITS.crawledPages}`),
);

const OVER_LIMIT = 'is beyond the number of pages';
const MOST_LISTED = 500;

/** Which pages a crawl visits, nearest first. */
export class CrawlPlan {
  readonly pages: CrawledPage[] = [];
  readonly #kinds = new PageKinds();
  #taken = 0;

  /** `started` are the addresses that the start has shown. `more` is how many pages may follow. */
  constructor(
    private readonly site: string,
    private readonly started: readonly string[],
    private readonly more: number,
  ) {}

  get next(): CrawledPage | undefined {
    return this.pages.find(({ state }) => state === 'planned');
  }

  /** Takes the links of one page, and gives the pages that are new. */
  add(links: readonly PageLink[]): CrawledPage[] {
    const own = links.filter(({ url }) => URL.parse(url)?.origin === this.site && /^https?:/.test(url));
    this.#kinds.learn(own);
    const reasons = new Map<string, string | undefined>();
    // One link that tells what an address does is enough.
    for (const link of own) {
      const address = addressOf(link.url);
      reasons.set(address, reasons.get(address) ?? reasonToSkip(link, this.site));
    }
    const keyOf = (address: string, note?: string): string => `${this.#kinds.kindOf(address)} ${note ?? ''}`;
    const known = new Set([
      ...this.started.map((address) => keyOf(address)),
      ...this.pages.map(({ address, note, state }) =>
        keyOf(address, state === 'skipped' && note !== OVER_LIMIT ? note : undefined),
      ),
    ]);
    const before = this.pages.length;
    for (const [address, reason] of reasons) {
      const isListed = this.started.includes(address) || this.pages.some((page) => page.address === address);
      if (isListed || known.has(keyOf(address, reason)) || this.pages.length >= MOST_LISTED) continue;
      known.add(keyOf(address, reason));
      const note = reason ?? (this.#taken++ < this.more ? undefined : OVER_LIMIT);
      this.pages.push({ address, state: note ? 'skipped' : 'planned', ...(note && { note }) });
    }
    return this.pages.slice(before);
  }
}

/** What a crawl of that many pages has not seen. */
export function describeCrawlGaps(pages: readonly CrawledPage[], limit = 1): string[] {
  if (limit > 1 && pages.length === 0) return ['The crawl found no link to a new kind of page.'];
  const over = pages.filter(({ note }) => note === OVER_LIMIT).length;
  const failed = pages.filter(({ note = '' }) => /^(did not load|is answered with|shows a login)/.test(note));
  return [
    ...(over > 0
      ? [`The crawl stopped at ${plural(limit, 'page')}, and left ${plural(over, 'more kind')} unvisited.`]
      : []),
    ...(failed[0]
      ? [`The crawl could not see ${plural(failed.length, 'page')}, such as ${describePage(failed[0])}.`]
      : []),
  ];
}

export function describePage({ address, note }: CrawledPage): string {
  return note ? `${address} (it ${note})` : address;
}
