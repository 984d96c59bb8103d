import { signal } from '@preact/signals';
import type { RequestRow } from '../../src/network/log/request-record.ts';
import type { Action, ActionOf } from '../../src/rules/action.ts';
import { matchEndpoint } from '../../src/rules/endpoints/endpoint.ts';
import { addRule } from '../rules/rule-actions.ts';

export const DIRECT_FAULTS: readonly { name: string; action: ActionOf<'block' | 'hold' | 'fail'> }[] = [
  { name: 'Block', action: { type: 'block' } },
  { name: 'Hold', action: { type: 'hold' } },
  { name: 'Fail', action: { type: 'fail' } },
];

/** The row menu's checkbox. It applies to the one fault chosen from that menu. */
export const nextCallOnly = signal(false);

export function canFault({ url, type }: RequestRow, action?: Action): boolean {
  if (type === 'websocket') return action?.type === 'block';
  return /^https?:/.test(url) && type !== 'preflight';
}

export function faultEndpoint(row: RequestRow, action: Action, once = false): Promise<void> {
  return addRule({ match: matchEndpoint(row), action, ...(once && { when: { times: 1 } }) });
}
