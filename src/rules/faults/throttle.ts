import * as v from 'valibot';
import { countGiven } from '../../base/schemas.ts';
import type { Fault } from '../fault.ts';
import { describeThrottling, THROTTLING_FIELDS } from '../throttling.ts';
import { waitingHandler } from './delay.ts';

const Schema = v.pipe(
  v.strictObject({ type: v.literal('throttle'), ...THROTTLING_FIELDS }),
  v.check(
    ({ downloadKbps, uploadKbps, latencyMs }) => countGiven(downloadKbps, uploadKbps, latencyMs) > 0,
    'needs "downloadKbps", "uploadKbps" or "latencyMs"',
  ),
);

export const throttle: Fault<typeof Schema> = {
  schema: Schema,
  phase: () => 'throttle',
  onRequest: (action, controls) => controls.throttle(action),
  refusalForCall: () => '"throttle" cannot act on a function, which transfers nothing; use "delay"',
  sentence: (action, target) => `Throttle ${target} to ${describeThrottling(action)}`,
  needs: { debugger: true, networkDomain: true, throttling: (action) => action },
  risk: () => ({ kind: 'breaks' }),
  playwright: {
    waits: true,
    handler({ latencyMs = 0 }, { omit }) {
      omit('A throttle keeps only its latency');
      return waitingHandler(latencyMs);
    },
  },
};
