import * as v from 'valibot';
import type { Fault, Risk } from './fault.ts';
import { block } from './faults/block.ts';
import { close } from './faults/close.ts';
import { corrupt } from './faults/corrupt.ts';
import { delay } from './faults/delay.ts';
import { fail } from './faults/fail.ts';
import { hold } from './faults/hold.ts';
import { respond } from './faults/respond.ts';
import { rewrite } from './faults/rewrite.ts';
import { throttle } from './faults/throttle.ts';
import type { MessageStep } from './messages/message-step.ts';
import type { Phase } from './phases.ts';

/** Every fault, by the `type` of its actions. */
export const FAULTS = { block, hold, fail, respond, delay, throttle, rewrite, corrupt, close };

export const ActionSchema = v.variant(
  'type',
  Object.values(FAULTS).map(({ schema }) => schema),
);

export type Action = v.InferOutput<typeof ActionSchema>;
export type ActionInput = v.InferInput<typeof ActionSchema>;
export type ActionOf<Type extends Action['type']> = Extract<Action, { type: Type }>;

/** It compiles only if each fault is whole, and is filed under its own type. */
const BY_TYPE: { [Type in Action['type']]: Fault<v.GenericSchema, ActionOf<Type>, Action> } = FAULTS;

export function faultOf({ type }: Pick<Action, 'type'>): Fault<v.GenericSchema, Action> {
  return BY_TYPE[type];
}

export function isFaultType(type: unknown): type is Action['type'] {
  return typeof type === 'string' && Object.hasOwn(FAULTS, type);
}

export function phaseOf(action: Action): Phase {
  return faultOf(action).phase(action);
}

export function riskOf(action: Action): Risk {
  return faultOf(action).risk(action);
}

export function messageStepOf(action: Action): MessageStep | undefined {
  return faultOf(action).onMessage?.step(action);
}

/** Why the action cannot be done to this subject, as a clause about the action. */
export function refusalOf(action: Action, subject: 'request' | 'message' | 'call'): string | undefined {
  const { onRequest, onResponse, onMessage, refusalForCall } = faultOf(action);
  if (subject === 'call')
    return (onRequest ?? onResponse) ? refusalForCall?.(action) : `"${action.type}" cannot act on a function`;
  if (subject === 'request')
    return (onRequest ?? onResponse)
      ? undefined
      : `"${action.type}" acts only on a message; put "message" in the match`;
  return onMessage ? onMessage.refusal?.(action) : `"${action.type}" cannot act on a message`;
}
