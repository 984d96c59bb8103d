import { randomId } from '../../../base/random.ts';
import type { PopupEffect } from '../../../network/session/wire.ts';
import { replace } from '../../replace.ts';
import type { Reporter } from '../reporter.ts';
import { decodeValue } from '../stored-value.ts';

interface StandIn {
  window: { closed: boolean };
  /** Set once it is back on the page's origin, where the page can read it. */
  url?: URL;
}

const OWN_FRAMES = ['_self', '_parent', '_top'];

/** Opens no window. It gives the page an object that looks like one, and later what the recorded popup handed back. */
export class StandInPopups {
  readonly #popups = new Map<string, StandIn>();

  constructor(private readonly report: Reporter) {
    replace(window, 'open', {
      apply: (open, self, args: Parameters<typeof window.open>) => {
        const [url, target = ''] = args;
        const isFrame =
          OWN_FRAMES.includes(target) || document.getElementsByName(target)[0] instanceof HTMLIFrameElement;
        return isFrame ? Reflect.apply(open, self, args) : this.#open(url);
      },
    });
  }

  apply(id: string, effect: PopupEffect): void {
    const popup = this.#popups.get(id);
    if (!popup) return;
    switch (effect.type) {
      case 'message': {
        const event = new MessageEvent('message', { data: decodeValue(effect.data), origin: effect.origin });
        return void dispatchEvent(Object.defineProperty(event, 'source', { value: popup.window }));
      }
      case 'broadcast': {
        const channel = new BroadcastChannel(effect.channel);
        channel.postMessage(decodeValue(effect.data));
        return channel.close();
      }
      case 'storage': {
        const { name: key, value: newValue } = effect;
        const oldValue = localStorage.getItem(key);
        if (newValue === undefined) localStorage.removeItem(key);
        else localStorage.setItem(key, newValue);
        return void dispatchEvent(
          new StorageEvent('storage', { key, oldValue, newValue, storageArea: localStorage }),
        );
      }
      case 'cookie':
        // biome-ignore lint/suspicious/noDocumentCookie: it has to be there before the next effect
        document.cookie = `${effect.cookie}; Path=/`;
        return;
      case 'location':
        popup.url = URL.parse(effect.url) ?? undefined;
        return;
      case 'close':
        popup.window.closed = true;
    }
  }

  #open(firstUrl: string | URL | undefined): object {
    const id = randomId();
    const go = (url: unknown): void => {
      const href = url ? URL.parse(String(url), document.baseURI)?.href : undefined;
      this.report({ kind: 'popup', id, url: href === 'about:blank' ? undefined : href });
    };
    const location = new Proxy(
      { assign: go, replace: go },
      {
        get(methods, name) {
          const url = popup.url ?? new URL('about:blank');
          return name === 'toString'
            ? () => url.href
            : (Reflect.get(methods, name) ?? Reflect.get(url, name));
        },
        set(_, name, value) {
          if (name === 'href') go(value);
          return true;
        },
      },
    );
    const ignore = (): void => undefined;
    const standIn = {
      ...{ closed: false, opener: window, document: document.implementation.createHTMLDocument() },
      ...Object.fromEntries(
        ['focus', 'blur', 'postMessage', 'moveTo', 'resizeTo', 'addEventListener', 'removeEventListener'].map(
          (name) => [name, ignore],
        ),
      ),
      close() {
        standIn.closed = true;
      },
      get location(): unknown {
        return location;
      },
      set location(url: unknown) {
        go(url);
      },
    };
    const popup: StandIn = { window: Object.assign(standIn, { window: standIn }) };
    this.#popups.set(id, popup);
    go(firstUrl);
    return standIn;
  }
}
