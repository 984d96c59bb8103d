export const LINK_NOTE = 'faultlineLink';

/** The address that makes this page a link or the overview. A router may have changed it since the page loaded. */
export function findLink(): string | undefined {
  // jsdom has no such entries.
  return [location.href, performance.getEntriesByType?.('navigation')[0]?.name].find((url) => {
    const query = new URL(url ?? '', 'http://app').searchParams;
    return query.has('scenario') || query.get('meta') === 'true';
  });
}

/** Where a link leaves a note for the next page. The frames of a tab share its storage, so a frame uses its element. */
export function linkNotes(): Record<string, string | undefined> {
  return (window.frameElement as HTMLElement | null)?.dataset ?? sessionStorage;
}

export function hasLinkNote(): boolean {
  try {
    return LINK_NOTE in linkNotes();
  } catch {
    // The page may not use storage, so no link has either.
    return false;
  }
}
