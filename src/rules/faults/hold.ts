import * as v from 'valibot';
import type { Fault } from '../fault.ts';
import { refuseStage, StageSchema } from '../phases.ts';

const Schema = v.strictObject({ type: v.literal('hold'), stage: v.optional(StageSchema) });

export const hold: Fault<typeof Schema> = {
  schema: Schema,
  phase: ({ stage }) => (stage === 'response' ? 'holdResponse' : 'holdRequest'),
  onRequest: (_action, controls) => controls.hold(),
  onResponse: (_action, controls) => controls.hold(),
  onMessage: { step: () => ({ kind: 'hold' }), refusal: refuseStage },
  // The request has been held already, so it is the response that is left to hold.
  asOutcome: (action, heldAt) => (heldAt === 'request' ? { type: 'hold', stage: 'response' } : action),
  sentence: ({ stage }, target) =>
    stage === 'response' ? `Hold the response to ${target}` : `Hold ${target}`,
  sentenceForCall: ({ stage }, target) =>
    stage === 'response' ? `Hold the result of ${target}` : `Hold ${target}`,
  needs: { networkDomain: true },
  risk: () => ({ kind: 'breaks' }),
  playwright: {
    // For a hold as the outcome of a release. The exporter writes a rule's own, since later commands release it.
    handler(_action, { omit }) {
      omit('Holding a request a second time is left out');
      return '(route) => route.fallback()';
    },
  },
};
