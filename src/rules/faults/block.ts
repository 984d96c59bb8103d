import * as v from 'valibot';
import type { Fault } from '../fault.ts';
import type { FailAction } from './fail.ts';

const Schema = v.strictObject({ type: v.literal('block') });

export const block: Fault<typeof Schema, v.InferOutput<typeof Schema>, FailAction> = {
  schema: Schema,
  phase: () => 'block',
  onRequest: (_action, controls) => controls.fail('blockedbyclient'),
  onMessage: { step: () => ({ kind: 'drop' }), sentence: (_action, target) => `Drop ${target}`, tag: 'Drop' },
  // A request that was held is past blocking, so it fails as a blocked one does.
  asOutcome: () => ({ type: 'fail', error: 'blockedbyclient' }),
  sentence: (_action, target) => `Block ${target}`,
  needs: {},
  risk: () => ({ kind: 'breaks' }),
  playwright: { handler: () => "(route) => route.abort('blockedbyclient')" },
};
