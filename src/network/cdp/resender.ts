import { InputError } from '../../base/errors.ts';
import { within } from '../../base/timers.ts';
import { headerValue } from '../../rules/headers.ts';
import { type HttpRequest, withoutFragment } from '../../rules/http.ts';
import type { ProtocolPort } from '../protocol.ts';
import type { FetchPattern } from './fetch-patterns.ts';

export type Resend = Omit<HttpRequest, 'type'>;

interface Swap {
  claims(request: HttpRequest): boolean;
  swap(request: HttpRequest): HttpRequest;
}

const DEPARTURE_MS = 10_000;

/**
 * Sends a request as the page. The page makes a plain GET, which is swapped for the real one when it
 * pauses: that is the only way to a PUT navigation, or to headers that `fetch` refuses to set.
 */
export class Resender {
  readonly #swaps = new Set<Swap>();
  #serial = 0;

  constructor(
    private readonly port: ProtocolPort,
    private readonly applyPatterns: () => Promise<void>,
  ) {}

  get patterns(): FetchPattern[] {
    return this.#swaps.size > 0 ? [{ urlPattern: '*' }] : [];
  }

  /** The request that this one stands in for, or itself. */
  substitute(request: HttpRequest): HttpRequest {
    for (const swap of this.#swaps) {
      if (!swap.claims(request)) continue;
      this.#swaps.delete(swap);
      return swap.swap(request);
    }
    return request;
  }

  async fetch(resend: Resend, frameId: string): Promise<void> {
    const marked = `${withoutFragment(resend.url)}#faultline-resend-${this.#serial++}`;
    const credentials = headerValue(resend.headers, 'cookie') ? 'include' : 'same-origin';
    await this.#send(
      resend,
      ({ url }) => url === marked,
      async () => {
        // A world of our own has the real `fetch`, whatever the page has patched.
        const world = await this.port.send('Page.createIsolatedWorld', { frameId, worldName: 'Faultline' });
        await this.port.send('Runtime.callFunctionOn', {
          executionContextId: world.executionContextId,
          functionDeclaration:
            '(url, init) => void fetch(url, init).then((response) => response.blob()).catch(() => {})',
          arguments: [{ value: marked }, { value: { credentials, cache: 'no-store' } }],
        });
      },
    );
  }

  async navigate(resend: Resend): Promise<void> {
    // With a fragment, going to the current page's URL would only scroll.
    const target = withoutFragment(resend.url);
    const claims = ({ url, headers }: HttpRequest): boolean =>
      url === target && headerValue(headers, 'accept')?.startsWith('text/html') === true;
    await this.#send(
      resend,
      claims,
      async () => void (await this.port.send('Page.navigate', { url: target })),
    );
  }

  async #send(resend: Resend, claims: Swap['claims'], start: () => Promise<void>): Promise<void> {
    let entry: Swap | undefined;
    const departed = new Promise<true>((resolve, reject) => {
      const swap = (request: HttpRequest): HttpRequest => {
        resolve(true);
        const names = new Set(resend.headers.map(({ name }) => name.toLowerCase()));
        const defaults = request.headers.filter(({ name }) => !names.has(name.toLowerCase()));
        return {
          ...request,
          ...resend,
          url: withoutFragment(resend.url),
          headers: [...defaults, ...resend.headers],
        };
      };
      entry = { claims, swap };
      this.#swaps.add(entry);
      this.applyPatterns().then(start).catch(reject);
    });
    try {
      if (await within(DEPARTURE_MS, departed)) return;
      throw new InputError(
        'The request never left the page. A block rule or a service worker may have taken it',
      );
    } finally {
      if (entry) this.#swaps.delete(entry);
    }
  }
}
