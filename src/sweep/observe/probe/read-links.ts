import { LIMITS } from '../../../base/limits.ts';
import { allRoots } from './shadow-roots.ts';
import type { PageLink } from './wire.ts';

/** As Rails, Turbo and htmx mark a link that sends a write or asks first. */
const ACTING = `[download], [data-confirm], [data-turbo-confirm], [hx-confirm], [hx-post], [hx-put], [hx-patch], [hx-delete],
  [data-method]:not([data-method=get i]), [data-turbo-method]:not([data-turbo-method=get i]), [onclick*=confirm]`;
/** A button in a link's clothes, or a jump within the page. */
const STAYS = /^\s*(#(?!!?\/|!\w)|$)/;
const LONGEST = { url: 2000, words: 300 };

/** Those in closed menus too. */
export function readLinks(ignored: string): PageLink[] {
  return allRoots()
    .flatMap((root) => [...root.querySelectorAll('a[href]')])
    .filter((link) => link instanceof HTMLAnchorElement)
    .filter((link) => link.href.length <= LONGEST.url && !(ignored && link.closest(ignored)))
    .filter((link) => !STAYS.test(link.getAttribute('href') ?? ''))
    .slice(0, LIMITS.pageLinks)
    .map((link) => ({
      url: link.href,
      words: [link, ...link.querySelectorAll('img, svg, i, [aria-label]')]
        .flatMap((each) =>
          ['aria-label', 'title', 'alt', 'id', 'class'].map((name) => each.getAttribute(name)),
        )
        .reduce<string>((words, more) => (more ? `${words} ${more}` : words), link.textContent.trim())
        .slice(0, LONGEST.words),
      acts: link.matches(ACTING),
      isInNavigation: link.closest('nav, header, [role=navigation], [role=menu], [role=tablist]') !== null,
    }));
}
