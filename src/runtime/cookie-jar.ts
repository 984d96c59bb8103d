import { putBack } from '../network/cdp/cookies.ts';
import type { ProtocolPort } from '../network/protocol.ts';
import type { Cookie } from '../scenario/command-schema.ts';

/** Sets cookies, and can put back what was there before. */
export class CookieJar {
  readonly #undo: (() => Promise<unknown>)[] = [];

  constructor(private readonly port: ProtocolPort) {}

  async set(cookies: (Cookie & { url: string })[]): Promise<void> {
    for (const cookie of cookies) {
      const { name, url, path = '/' } = cookie;
      const { cookies: existing } = await this.port.send('Network.getCookies', {
        urls: [new URL(path, url).href],
      });
      const domain = new URL(url).hostname;
      const replaced = existing.find(
        (other) => other.name === name && other.path === path && other.domain === domain,
      );
      await this.port.send('Network.setCookies', { cookies: [{ ...cookie, path }] });
      this.#undo.push(() =>
        replaced
          ? putBack(this.port, replaced, url)
          : this.port.send('Network.deleteCookies', { name, domain, path }),
      );
    }
  }

  async restore(): Promise<void> {
    for (const undo of this.#undo.splice(0).reverse()) await undo();
  }
}
