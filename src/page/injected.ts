import type { GateLaunch } from '../network/gate/wire.ts';
import { RemoteHost } from './remote-host.ts';

// The script that the debugger runs in a page or a worker. It starts a gate, or finds the one that it started before.

declare const launch: GateLaunch;

dispatchEvent(new CustomEvent(launch.key, { detail: launch }));
if (!launch.port) {
  const port = new RemoteHost();
  const introduce = (event: Event): void => void Object.assign((event as CustomEvent).detail, { port });
  addEventListener(launch.key, introduce, { signal: port.closed });
  launch.port = port;
}
