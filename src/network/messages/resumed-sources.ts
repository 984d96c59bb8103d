import { headerValue } from '../../rules/headers.ts';
import type { HttpRequest } from '../../rules/http.ts';
import { withoutFragment } from '../../rules/http.ts';
import type { FetchPattern } from '../cdp/fetch-patterns.ts';

const KEPT_URLS = 100;

/** The event sources whose requests a gate makes through `fetch`. Rows and rules still take them for what they are. */
export class ResumedSources {
  /** By URL, the origin of the page that has it. */
  readonly #origins = new Map<string, string>();

  /** Pauses the preflights that `Last-Event-ID` costs a `fetch` to another origin. */
  get patterns(): FetchPattern[] {
    return [...this.#origins]
      .filter(([url, origin]) => isForeign(url, origin))
      .map(([url]) => ({ urlPattern: url.replace(/[\\*?]/g, '\\$&') }));
  }

  /** True if `patterns` has changed. */
  add(given: string, origin: string): boolean {
    const url = withoutFragment(given);
    if (this.#origins.get(url) === origin) return false;
    const [oldest = ''] = this.#origins.set(url, origin).keys();
    if (this.#origins.size > KEPT_URLS) this.#origins.delete(oldest);
    return isForeign(url, origin);
  }

  includes({ url, method, type, headers }: HttpRequest): boolean {
    return (
      type === 'fetch' &&
      method === 'GET' &&
      this.#origins.has(withoutFragment(url)) &&
      headerValue(headers, 'accept') === 'text/event-stream'
    );
  }

  /** Whether the browser's own event source would have been spared this preflight. */
  ownsPreflight({ url, headers }: HttpRequest): boolean {
    const asked = ['method', 'headers'].map((name) => headerValue(headers, `access-control-request-${name}`));
    return asked.join() === 'GET,last-event-id' && this.#origins.has(url);
  }
}

function isForeign(url: string, origin: string): boolean {
  return URL.parse(url)?.origin !== origin;
}
