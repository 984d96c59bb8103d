import type { FunctionFilters } from '../network/functions/wire.ts';
import type { GateLaunch } from '../network/gate/wire.ts';
import type { ConnectionFilters } from '../network/messages/wire.ts';
import type { PageTask } from '../network/session/wire.ts';
import { RemotePort } from './connections/remote-port.ts';
import { FunctionPort } from './functions/function-port.ts';
import { RemoteHost } from './remote-host.ts';
import { runTask } from './session/run-task.ts';

// The script that the debugger runs in a page or a worker, for a gate or for a session.

type Launch = GateLaunch<ConnectionFilters | FunctionFilters>;

declare const launch: Launch | { task: PageTask; result?: unknown };

if ('task' in launch) launch.result = runTask(launch.task);
else startGate(launch);

/** Starts a gate, or finds the one that was started before. */
function startGate(gate: Launch): void {
  const { filters } = gate;
  dispatchEvent(new CustomEvent(gate.key, { detail: gate }));
  if (!gate.port) {
    const port = !filters ? new RemoteHost() : 'names' in filters ? new FunctionPort() : new RemotePort();
    const introduce = (event: Event): void => void Object.assign((event as CustomEvent).detail, { port });
    addEventListener(gate.key, introduce, { signal: port instanceof RemotePort ? undefined : port.closed });
    gate.port = port;
  }
  if (filters && 'names' in filters) (gate.port as FunctionPort).open(filters);
  else if (filters) (gate.port as RemotePort).open(filters);
}
