import type { GateLaunch } from '../network/gate/wire.ts';

/** Gives the launch the port of the gate that was started before under its key, or else of a new one. */
export function findOrStartGate<Port extends object>(launch: GateLaunch<unknown>, start: () => Port): Port {
  dispatchEvent(new CustomEvent(launch.key, { detail: launch }));
  if (!launch.port) {
    const port: Port & { closed?: AbortSignal } = start();
    const introduce = (event: Event): void => void Object.assign((event as CustomEvent).detail, { port });
    addEventListener(launch.key, introduce, { signal: port.closed });
    launch.port = port;
  }
  return launch.port as Port;
}
