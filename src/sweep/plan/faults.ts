import type { Action } from '../../rules/action.ts';

/** Those that change an answer. */
export const ANSWER_FAULTS = {
  'status-500': { type: 'respond', status: 500, json: { error: 'Internal Server Error' } },
  'status-401': { type: 'respond', status: 401, json: { error: 'Unauthorized' } },
  offline: { type: 'fail', error: 'internetdisconnected' },
  'malformed-json': { type: 'corrupt', mode: 'malformed-json' },
  'null-fields': { type: 'corrupt', mode: 'null-fields' },
  'empty-arrays': { type: 'corrupt', mode: 'empty-arrays' },
} as const satisfies Record<string, Action>;

/** Those that change the order or the timing, each with what it does. */
export const STRATEGIES = {
  reorder: 'Hands the page a response after those that came later',
  'double-submit': 'Repeats the click or the key that sent a write, while that is held',
  cut: 'Cuts a stream or a socket after its first messages',
} as const;

export type AnswerFault = keyof typeof ANSWER_FAULTS;
export type Strategy = keyof typeof STRATEGIES;
export type SweepFault = AnswerFault | Strategy;
export const ANSWER_FAULT_NAMES = Object.keys(ANSWER_FAULTS) as AnswerFault[];
export const SWEEP_FAULT_NAMES = [...ANSWER_FAULT_NAMES, ...Object.keys(STRATEGIES)] as SweepFault[];

export function isStrategy(fault: string): fault is Strategy {
  return Object.hasOwn(STRATEGIES, fault);
}

/** Each once. */
export function expandFaults(names: readonly (SweepFault | 'all')[]): SweepFault[] {
  return [...new Set(names.flatMap((name) => (name === 'all' ? SWEEP_FAULT_NAMES : name)))];
}

/** To the app, each is a failure, an answer with odd values, or an answer with nothing in it. */
export const FAULT_KINDS: Record<AnswerFault, 'failure' | 'odd' | 'empty'> = {
  'status-500': 'failure',
  'status-401': 'failure',
  offline: 'failure',
  'malformed-json': 'failure',
  'null-fields': 'odd',
  'empty-arrays': 'empty',
};

/** What these faults put into an app's hands, through their bodies or through Chrome's errors. */
export const FAULT_WORDS = /\b(500|401)\b|Internal Server Error|Unauthorized|Failed to fetch|not valid JSON/;
