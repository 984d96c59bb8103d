import { FROM_APP, type HostMessage, isOversized, TO_APP } from '../scenario/bridge/wire.ts';
import { sharedState } from './shared-state.ts';

type Listener = (message: HostMessage) => void;

const hosts = /* @__PURE__ */ sharedState('hosts', new Set<string>());
const listeners = /* @__PURE__ */ sharedState<Listener[]>('listeners', []);

function dispatch(message: object): void {
  const detail = JSON.stringify(message, (_, value) =>
    typeof value === 'bigint' ? Reflect.get(JSON, 'rawJSON')(value) : value,
  );
  if (isOversized(detail)) throw new Error('it is over the limit of 1 MB a message');
  dispatchEvent(new CustomEvent(FROM_APP, { detail }));
}

/** Does nothing while nobody listens. A value that cannot be sent must not break the app, so `fallback` goes instead. */
export function tell(message: object, fallback?: (reason: string) => object): void {
  if (hosts.size === 0) return;
  try {
    dispatch(message);
  } catch (error) {
    if (fallback) tell(fallback(`Not sent: ${error}`));
  }
}

export async function answer(serial: string, work: () => unknown): Promise<void> {
  const failure = (error: string): object => ({ kind: 'reply', serial, error });
  tell({ kind: 'accepted', serial });
  try {
    tell({ kind: 'reply', serial, result: await work() }, failure);
  } catch (error) {
    tell(failure(error instanceof Error ? error.message : String(error)));
  }
}

/** Sends the page's first message. A host that is there answers at once, so that not even the first signal is lost. */
export function listen(listener: Listener): void {
  if (typeof window === 'undefined' || listeners.includes(listener) || listeners.push(listener) > 1) return;
  addEventListener(TO_APP, (event) => {
    const message: HostMessage = JSON.parse((event as CustomEvent<string>).detail);
    if (message.kind === 'quiet') hosts.delete(message.host);
    if (message.kind === 'ping') tell({ kind: 'reply', serial: message.serial });
    if (message.kind === 'listen') {
      hosts.add(message.host);
      tell({ kind: 'hello' });
    }
    for (const each of listeners) each(message);
  });
  dispatch({ kind: 'knock' });
}
