function siteOf(url: string | undefined): string | undefined {
  return url && /^https?:/.test(url) ? URL.parse(url)?.origin : undefined;
}

/** Whether a block rule scoped to one site's domain would also act on the other: it knows no ports, and takes in subdomains. */
export function domainCovers(site: string, other: string): boolean {
  return `.${new URL(other).hostname}`.endsWith(`.${new URL(site).hostname}`);
}

/** Which site a tab is on. It counts as there from the start of the navigation, so that its first request does. */
export class TabLocation {
  site: string | undefined;
  #committed: string | undefined;
  #destination: string | undefined;

  constructor(url: string | undefined) {
    this.arrive(url);
  }

  headFor(url: string): void {
    this.#destination = url;
    this.site = siteOf(url);
  }

  arrive(url: string | undefined): void {
    this.#committed = siteOf(url);
    this.site = this.#committed;
  }

  /** A navigation was stopped or became a download. One that a later navigation replaced changes nothing. */
  turnBack(url: string): void {
    if (url === this.#destination) this.site = this.#committed;
  }
}
