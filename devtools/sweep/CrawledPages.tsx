import type { JSX } from 'preact';
import { plural } from '../../src/base/words.ts';
import type { CrawledPage } from '../../src/sweep/crawl/crawl-plan.ts';

const STATES = { planned: 'Will visit', visited: 'Visited', skipped: 'Skipped' };

/** Open while the crawl goes on, so that each page is named before its visit. */
export function CrawledPages({
  pages,
  isCrawling,
}: {
  pages: CrawledPage[];
  isCrawling: boolean;
}): JSX.Element {
  const countOf = (wanted: CrawledPage['state']): number =>
    pages.filter(({ state }) => state === wanted).length;
  return (
    <details class="crawled" open={isCrawling}>
      <summary>
        Followed {plural(countOf('visited'), 'link')}, and skipped {countOf('skipped')}
      </summary>
      <ul>
        {pages.map(({ address, state, note }) => (
          <li key={address} class={state === 'skipped' ? 'muted' : undefined}>
            {STATES[state]} <span class="data">{address}</span>
            {note && `: it ${note}`}
          </li>
        ))}
      </ul>
    </details>
  );
}
