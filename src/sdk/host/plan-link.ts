import { withoutFragment } from '../../rules/http.ts';
import { addressIn } from './link-address.ts';
import type { LinkNote } from './link-note.ts';

/** A dev server may reload the page once or twice as it warms up. An app that always does would never stop. */
export const MOST_RELOADS = 3;

/** How the page came to be loaded. */
export interface Arrival {
  /** Its address, if that has `?scenario=`. */
  link: string | undefined;
  loadedUrl: string;
  isReload: boolean;
  wasRedirected: boolean;
}

export interface LinkPlan {
  /** The link as it was first opened. */
  home: string;
  reloads: number;
  /** The link itself has loaded this page, as its scenario's first. */
  isFirstPage?: boolean;
  /** Why the scenario is over, and is not to be played. */
  failure?: string;
}

/** What to do about a link on this page, given what the page before it left. Nothing, if it is an ordinary page. */
export function planLink(
  { link, loadedUrl, isReload, wasRedirected }: Arrival,
  note: LinkNote | undefined,
): LinkPlan | undefined {
  const afresh = link === undefined ? undefined : { home: link, reloads: 0 };
  if (!note || (link !== undefined && addressIn(link) !== addressIn(note.home))) return afresh;
  const { home, loadedBy, destination = loadedUrl, wasPlaying, reloads } = note;
  // Otherwise a page without the SDK came in between.
  const isNextPage = wasRedirected || withoutFragment(destination) === withoutFragment(loadedUrl);

  if (loadedBy === 'link') return isNextPage || link ? { home, reloads, isFirstPage: true } : undefined;
  if (isReload) {
    const failure = `The app reloaded the page ${reloads} times in a row, which ended "${addressIn(home)}".`;
    return { home, reloads, ...(reloads > MOST_RELOADS && { failure }) };
  }
  if (loadedBy === 'user' || !isNextPage || (link && !wasPlaying)) return afresh;
  return { home, reloads, failure: endedByLoad(home, loadedUrl) };
}

export function endedByLoad(home: string, url: string): string {
  return `The app loaded ${new URL(url).pathname}, which ended "${addressIn(home)}" and its faults. Only the Faultline extension and CLI can follow a page load.`;
}
