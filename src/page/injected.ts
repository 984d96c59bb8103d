import type { GateLaunch } from '../network/gate/wire.ts';
import type { ConnectionFilters } from '../network/messages/wire.ts';
import type { PageTask } from '../network/session/wire.ts';
import { RemotePort } from './connections/remote-port.ts';
import { findOrStartGate } from './find-or-start.ts';
import { RemoteHost } from './remote-host.ts';
import { runTask } from './session/run-task.ts';

// The script that the debugger runs in a page or a worker, for a gate or for a session.

declare const launch: GateLaunch<ConnectionFilters> | { task: PageTask; result?: unknown };

if ('task' in launch) launch.result = runTask(launch.task);
else if (launch.filters) findOrStartGate(launch, () => new RemotePort()).open(launch.filters);
else findOrStartGate(launch, () => new RemoteHost());
