export function siteOf(url: string | undefined): string | undefined {
  return url && /^https?:/.test(url) ? URL.parse(url)?.origin : undefined;
}

/** Whether a block rule scoped to one site's domain would also act on the other: it knows no ports, and takes in subdomains. */
export function domainCovers(site: string, other: string): boolean {
  return `.${new URL(other).hostname}`.endsWith(`.${new URL(site).hostname}`);
}

/** Which site a tab is on. It counts as there from the start of the navigation, so that its first request does. */
export interface TabLocation {
  site: string | undefined;
  committedSite: string | undefined;
  /** The URL of the latest navigation to start. */
  destination?: string;
}

export function startNavigation(location: TabLocation, url: string): TabLocation {
  return { ...location, site: siteOf(url), destination: url };
}

export function commitNavigation(url: string | undefined, before?: TabLocation): TabLocation {
  return { ...before, site: siteOf(url), committedSite: siteOf(url) };
}

/** A navigation was stopped or became a download. One that a later navigation replaced changes nothing. */
export function abortNavigation(location: TabLocation, url: string): TabLocation {
  return url === location.destination ? { ...location, site: location.committedSite } : location;
}
