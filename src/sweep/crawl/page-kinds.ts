import { ID, IdFolder } from '../../rules/endpoints/id-folder.ts';
import { isCollection, isRouteWord, isWords } from '../../rules/endpoints/segments.ts';
import type { PageLink } from '../observe/probe/wire.ts';

/** The parameters by which an app with one address names its pages. Others sort, filter or pick a record. */
const ROUTING = /^(p|page|view|tab|route|action|section|module|screen)$/i;
/** What stands below these is a record, in a menu too. */
const RECORDS =
  /\/(blog|news|wiki|(post|article|product|item|user|member|project|tag|topic)s?|categor(y|ies)|detail|[pu])$/i;
/** How many links below one path show that they are records: fewer if their names are slugs. */
const SIBLINGS = { slugs: 2, words: 4 };

/** Its path and query, and its fragment if that is a route. */
export function addressOf(url: string): string {
  const { pathname, search, hash } = new URL(url);
  // With two slashes, a path would be read as another site.
  return pathname.replace(/^\/\//, '/.//') + search + (/^#[!/]/.test(hash) ? hash : '');
}

/** Tells which pages are of one kind, as `/orders/7` and `/orders/8` are. */
export class PageKinds {
  readonly #ids = new IdFolder();
  readonly #paths = new Set<string>();
  /** The paths whose children are records. */
  readonly #lists = new Set<string>();

  /** Takes the links of one page. */
  learn(links: readonly PageLink[]): void {
    const childrenOf = new Map<string, Set<string>>();
    for (const { url, isInNavigation } of links) {
      const { path } = split(addressOf(url));
      // A menu lists routes, however alike they look.
      if (isInNavigation) continue;
      this.#paths.add(path);
      const [parent, child] = splitLast(path);
      if (mayBeRecord(child))
        childrenOf.set(parent, (childrenOf.get(parent) ?? new Set<string>()).add(child));
    }
    this.#ids.learn([...this.#paths].map((path) => ({ path })));
    for (const [parent, children] of childrenOf) {
      const slugs = [...children].filter((child) => /[-_]/.test(child) || !isWords(child));
      const isList = slugs.length >= SIBLINGS.slugs || children.size >= SIBLINGS.words;
      if (isList && !isRouteWord(splitLast(parent)[1])) this.#lists.add(parent);
    }
  }

  kindOf(address: string): string {
    const { path, routing } = split(address);
    const [parent, child] = splitLast(path);
    const isRecord = (this.#lists.has(parent) || RECORDS.test(parent)) && mayBeRecord(child);
    return this.#ids.fold({ path: isRecord ? `${parent}/${ID}` : path }) + routing;
  }
}

function split(address: string): { path: string; routing: string } {
  const [outer = '', inner = ''] = address.split(/#!?/);
  const parts = [outer, inner].map((part) => part.split('?'));
  const routing = parts
    .flatMap(([, query]) => [...new URLSearchParams(query)])
    .filter(([name, value]) => ROUTING.test(name) && !/^\d*$/.test(value))
    .map(([name, value]) => `?${name}=${value}`);
  const path = parts
    .map(([each = '']) => each.replace(/\/(index\.\w+)?$/, '').replace(/^(?=[^/])/, '/'))
    .join('');
  return { path, routing: routing.sort().join('') };
}

function splitLast(path: string): [parent: string, child: string] {
  const slash = path.lastIndexOf('/');
  return [path.slice(0, Math.max(0, slash)), path.slice(slash + 1)];
}

function mayBeRecord(segment: string): boolean {
  return !isRouteWord(segment) && (/[-_]/.test(segment) || !isCollection(segment));
}
