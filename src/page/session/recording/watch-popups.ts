import { randomId } from '../../../base/random.ts';
import type { PopupEffect } from '../../../network/session/wire.ts';
import { replace } from '../../replace.ts';
import type { Reporter } from '../reporter.ts';
import { encodeValue } from '../stored-value.ts';

/** Sooner than apps look, since one that finds its answer in the popup's URL closes the popup at once. */
const RECHECK_MS = 4;
/** What a popup says as it closes can arrive later. */
const LAST_WORDS_MS = 500;

type Add = (effect: PopupEffect) => void;

/** Reports each popup that the page opens, and all that the page learns from it. */
export function watchPopups(report: Reporter): void {
  const channels = new Set<string>();
  const listeners = new Set<Add>();
  // On the app's own channel, which does not hear what the app sends through it.
  replace(window, 'BroadcastChannel', {
    construct(Native, args, Class) {
      const channel: BroadcastChannel = Reflect.construct(Native, args, Class);
      const { name } = channel;
      if (channels.has(name)) return channel;
      channels.add(name);
      channel.addEventListener('message', ({ data }) => {
        for (const add of listeners) add({ type: 'broadcast', channel: name, data: encodeValue(data) });
      });
      replace(channel, 'close', {
        apply(close, self) {
          channels.delete(name);
          close.call(self);
        },
      });
      return channel;
    },
  });
  replace(window, 'open', {
    apply(open, self, args: Parameters<typeof window.open>) {
      const popup = Reflect.apply(open, self, args) as Window | null;
      if (!popup || popup.top === top) return popup;
      const id = randomId();
      const add: Add = (effect) => report({ kind: 'popupEffect', id, effect });
      report({ kind: 'popup', id, url: args[0] ? URL.parse(args[0], document.baseURI)?.href : undefined });
      listeners.add(add);
      watchPopup(popup, add).addEventListener('abort', () => listeners.delete(add));
      return popup;
    },
  });
}

/** The signal aborts when the popup has nothing more to say. */
function watchPopup(popup: Window, add: Add): AbortSignal {
  const watching = new AbortController();
  const { signal } = watching;
  let cookies = document.cookie.split('; ');
  let url = 'about:blank';
  let isClosed = false;
  const check = (): void => {
    const before = cookies;
    cookies = document.cookie.split('; ');
    for (const cookie of cookies) if (cookie && !before.includes(cookie)) add({ type: 'cookie', cookie });
    const now = readableUrlOf(popup) ?? url;
    if (now !== url) add({ type: 'location', url: now });
    url = now;
    if (!popup.closed || isClosed) return;
    isClosed = true;
    add({ type: 'close' });
    setTimeout(() => watching.abort(), LAST_WORDS_MS);
  };
  const timer = setInterval(check, RECHECK_MS);
  signal.addEventListener('abort', () => clearInterval(timer));
  addEventListener('pagehide', check, { signal });
  const onMessage = ({ source, origin, data }: MessageEvent): void => {
    check();
    // One from a popup that has closed has no source.
    if ((source ?? popup) === popup) add({ type: 'message', origin, data: encodeValue(data) });
  };
  const onStorage = ({ key, newValue, storageArea }: StorageEvent): void => {
    if (key !== null && storageArea === localStorage)
      add({ type: 'storage', name: key, value: newValue ?? undefined });
  };
  addEventListener('message', onMessage, { signal, capture: true });
  addEventListener('storage', onStorage, { signal, capture: true });
  return signal;
}

/** Nothing while the popup shows another origin. */
function readableUrlOf(popup: Window): string | undefined {
  try {
    return popup.location.href.startsWith('http') ? popup.location.href : undefined;
  } catch {
    return undefined;
  }
}
