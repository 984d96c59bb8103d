/**
 * The SDK and its hosts talk through DOM events on `window`, with JSON text as their detail. Unlike
 * `postMessage`, those cannot come from another origin, never reach the app's own listeners, and are synchronous.
 */
export const FROM_APP = 'faultline:app';
export const TO_APP = 'faultline:host';

export const MESSAGE_BYTES = 1024 * 1024;

/** What a host can ask of the SDK. */
export type HostQuestion =
  | { kind: 'ping' | 'list' | 'reset' }
  | { kind: 'restart' | 'route'; url: string }
  | { kind: 'call'; id: string; method: string; args: unknown[] };

export type HostMessage = { kind: 'listen' | 'quiet'; host: string } | (HostQuestion & { serial: string });

export function isOversized(text: string): boolean {
  return (
    text.length > MESSAGE_BYTES ||
    (text.length * 3 > MESSAGE_BYTES && new TextEncoder().encode(text).length > MESSAGE_BYTES)
  );
}
