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

/** To the app, each is a failure, an answer with odd values, or an answer with nothing in it. */
export const FAULT_KINDS: Record<SweepFault, 'failure' | 'odd' | 'empty'> = {
  'status-500': 'failure',
  'status-401': 'failure',
  offline: 'failure',
  'malformed-json': 'failure',
  'null-fields': 'odd',
  'empty-arrays': 'empty',
};

/** What these faults put into an app's hands, through their bodies or through Chrome's errors. */
export const FAULT_WORDS = /\b(500|401)\b|Internal Server Error|Unauthorized|Failed to fetch|not valid JSON/;
