import type { GateLaunch } from '../network/gate/wire.ts';
import type { ConnectionFilters } from '../network/messages/wire.ts';
import { RemotePort } from './connections/remote-port.ts';
import { RemoteHost } from './remote-host.ts';

// The script that the debugger runs in a page or a worker. It starts a gate, or finds the one that it started before.

declare const launch: GateLaunch<ConnectionFilters>;

dispatchEvent(new CustomEvent(launch.key, { detail: launch }));
if (!launch.port) {
  const port = launch.filters ? new RemotePort() : new RemoteHost();
  const introduce = (event: Event): void => void Object.assign((event as CustomEvent).detail, { port });
  addEventListener(launch.key, introduce, { signal: port instanceof RemoteHost ? port.closed : undefined });
  launch.port = port;
}
if (launch.filters) (launch.port as RemotePort).open(launch.filters);
