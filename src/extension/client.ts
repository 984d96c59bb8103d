import browser, { type Runtime } from 'webextension-polyfill';
import { logFailure } from '../base/debug-log.ts';
import type { Greeting } from './intents.ts';
import type { Ask, Update, WorkerMessage } from './messages.ts';

/** An open port does not keep the worker, and with it the request list, alive. A message does, for 30 seconds. */
const PING_MS = 20_000;
const RECONNECT_MS = 100;

/** Connects a view to the worker, and again whenever the worker is restarted. */
export function connectToWorker(
  view: Omit<Greeting, 'resumed'>,
  onUpdate: (update: Update) => void,
  onOrphaned: () => void,
): Ask {
  const pending = new Map<number, { resolve(reply: never): void; reject(error: Error): void }>();
  let serial = 0;
  let port = Promise.resolve(open(false));

  function open(resumed: boolean): Runtime.Port {
    const opened = browser.runtime.connect({ name: JSON.stringify({ ...view, resumed } satisfies Greeting) });
    opened.onMessage.addListener((message) => receive(message as WorkerMessage));
    opened.onDisconnect.addListener(() => {
      for (const { reject } of pending.values())
        reject(new Error('Chrome restarted Faultline just then. Try again'));
      pending.clear();
      port = new Promise((resolve) => setTimeout(resolve, RECONNECT_MS)).then(() => open(true));
      // Connecting throws once the extension has been updated or removed.
      port.catch(onOrphaned);
    });
    return opened;
  }

  function receive(message: WorkerMessage): void {
    if ('update' in message) return onUpdate(message.update);
    const asked = pending.get(message.serial);
    pending.delete(message.serial);
    if ('error' in message) asked?.reject(new Error(message.error));
    else asked?.resolve(message.reply as never);
  }

  const ask: Ask = async (name, payload) => {
    const connected = await port;
    return new Promise<never>((resolve, reject) => {
      connected.postMessage({ serial: ++serial, name, payload });
      pending.set(serial, { resolve, reject });
    });
  };
  setInterval(() => ask('ping', {}).catch(logFailure('reach the worker')), PING_MS);
  return ask;
}
