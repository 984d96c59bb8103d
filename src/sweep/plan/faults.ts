import type { Action } from '../../rules/action.ts';

export const SWEEP_FAULTS = {
  'status-500': { type: 'respond', status: 500, json: { error: 'Internal Server Error' } },
  'status-401': { type: 'respond', status: 401, json: { error: 'Unauthorized' } },
  offline: { type: 'fail', error: 'internetdisconnected' },
  'malformed-json': { type: 'corrupt', mode: 'malformed-json' },
  'null-fields': { type: 'corrupt', mode: 'null-fields' },
  'empty-arrays': { type: 'corrupt', mode: 'empty-arrays' },
} as const satisfies Record<string, Action>;

export type SweepFault = keyof typeof SWEEP_FAULTS;
export const SWEEP_FAULT_NAMES = Object.keys(SWEEP_FAULTS) as SweepFault[];
