import type { GateLaunch } from '../network/gate/wire.ts';
import type { ConnectionFilters } from '../network/messages/wire.ts';
import type { PageTask } from '../network/session/wire.ts';
import { RemotePort } from './connections/remote-port.ts';
import { RemoteHost } from './remote-host.ts';
import { runTask } from './session/run-task.ts';

// The script that the debugger runs in a page or a worker, for a gate or for a session.

declare const launch: GateLaunch<ConnectionFilters> | { task: PageTask; result?: unknown };

if ('task' in launch) launch.result = runTask(launch.task);
else startGate(launch);

/** Starts a gate, or finds the one that was started before. */
function startGate(gate: GateLaunch<ConnectionFilters>): void {
  dispatchEvent(new CustomEvent(gate.key, { detail: gate }));
  if (!gate.port) {
    const port = gate.filters ? new RemotePort() : new RemoteHost();
    const introduce = (event: Event): void => void Object.assign((event as CustomEvent).detail, { port });
    addEventListener(gate.key, introduce, { signal: port instanceof RemoteHost ? port.closed : undefined });
    gate.port = port;
  }
  if (gate.filters) (gate.port as RemotePort).open(gate.filters);
}
