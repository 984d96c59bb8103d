import type { FunctionFilters } from '../../network/functions/wire.ts';
import type { GateLaunch } from '../../network/gate/wire.ts';
import { findOrStartGate } from '../find-or-start.ts';
import { FunctionPort } from './function-port.ts';

// The script of the gate for functions. It runs in every document while calls are listed, so it is kept apart and small.

declare const launch: GateLaunch<FunctionFilters> & { filters: FunctionFilters };

findOrStartGate(launch, () => new FunctionPort()).open(launch.filters);
