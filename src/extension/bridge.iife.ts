import { stringifyJson } from '../base/json.ts';
import { FROM_APP, isOversized, MESSAGE_BYTES, TO_APP } from '../scenario/bridge/wire.ts';
import { BRIDGE_PORT, EXTENSION_HOST, type ToBridge, type ToWorker, WAKE } from './bridge-messages.ts';

// Runs in the top frame of every page, so it does nothing, and loads nothing, until the page sends a message.

/** A page may send this much at once, and a fifth of it each second. Any message counts as a kilobyte at least. */
const BURST_BYTES = 8 * MESSAGE_BYTES;
const LEAST_BYTES = 1024;
const REFUSAL_EVERY_MS = 1000;

let port: chrome.runtime.Port | undefined;
let pageHasSdk = false;
let allowance = BURST_BYTES;
let lastMessageAt = 0;
let lastRefusalAt = -REFUSAL_EVERY_MS;

function tellPage(message: ToBridge): void {
  dispatchEvent(new CustomEvent(TO_APP, { detail: stringifyJson(message) }));
}

/** Listens until the worker says that nobody does, so that signals from the page's first moments are not lost. */
function connect(): void {
  // There is no id once the extension has been updated or removed.
  if (!pageHasSdk || !chrome.runtime?.id) return;
  port?.disconnect();
  const opened = chrome.runtime.connect({ name: BRIDGE_PORT });
  port = opened;
  opened.onMessage.addListener(tellPage);
  opened.onDisconnect.addListener(() => {
    void chrome.runtime.lastError;
    port = undefined;
    tellPage({ kind: 'quiet', host: EXTENSION_HOST });
  });
  tellPage({ kind: 'listen', host: EXTENSION_HOST });
}

function refusalOf(text: unknown, now: number): string | undefined {
  if (typeof text !== 'string') return 'it is not text';
  if (isOversized(text)) return 'it is over the limit of 1 MB';
  allowance = Math.min(BURST_BYTES, allowance + ((now - lastMessageAt) * BURST_BYTES) / 5000);
  lastMessageAt = now;
  const cost = Math.max(text.length, LEAST_BYTES);
  if (cost > allowance) return 'the page is sending too much, too fast';
  allowance -= cost;
  return undefined;
}

addEventListener(FROM_APP, (event) => {
  // One that bubbled up was not sent by the SDK.
  if (event.target !== window) return;
  if (!pageHasSdk) {
    pageHasSdk = true;
    chrome.runtime.onMessage.addListener((message) => void (message === WAKE && connect()));
    // The back-forward cache closes a page's ports.
    addEventListener('pageshow', ({ persisted, isTrusted }) => persisted && isTrusted && connect());
    return connect();
  }
  if (!port) return;
  const text: unknown = (event as CustomEvent).detail;
  const now = performance.now();
  const refused = refusalOf(text, now);
  if (refused && now - lastRefusalAt < REFUSAL_EVERY_MS) return;
  if (refused) lastRefusalAt = now;
  port.postMessage((refused ? { refused } : { text: String(text) }) satisfies ToWorker);
});
