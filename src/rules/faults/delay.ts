import * as v from 'valibot';
import { Amount } from '../../base/schemas.ts';
import { describeDuration } from '../../base/words.ts';
import type { Controls, Fault } from '../fault.ts';

const Schema = v.strictObject({ type: v.literal('delay'), ms: Amount, jitterMs: v.optional(Amount) });

export const delay: Fault<typeof Schema> = {
  schema: Schema,
  phase: () => 'delay',
  onRequest: wait,
  onResponse: wait,
  onMessage: { step: ({ ms, jitterMs }) => ({ kind: 'wait', ms, jitterMs }) },
  sentence: ({ ms, jitterMs }, target) =>
    `Delay ${target} by ${describeDuration(ms)}${jitterMs ? ` ± ${describeDuration(jitterMs)}` : ''}`,
  needs: { networkDomain: true },
  risk: () => ({ kind: 'breaks' }),
  playwright: { waits: true, handler: ({ ms }) => waitingHandler(ms) },
};

export function waitingHandler(ms: number): string {
  return `(route) => void setTimeout(() => route.fallback(), ${ms})`;
}

function wait({ ms, jitterMs = 0 }: v.InferOutput<typeof Schema>, controls: Controls): Promise<void> {
  return controls.wait(ms + jitterMs * (2 * controls.random() - 1));
}
