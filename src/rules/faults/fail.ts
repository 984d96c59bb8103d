import * as v from 'valibot';
import type { Fault } from '../fault.ts';
import { NETWORK_ERROR_NAMES, NETWORK_ERRORS } from '../network-errors.ts';
import { refuseStage, StageSchema } from '../phases.ts';

const Schema = v.strictObject({
  type: v.literal('fail'),
  error: v.optional(v.pipe(v.string(), v.toLowerCase(), v.picklist(NETWORK_ERROR_NAMES))),
  stage: v.optional(StageSchema),
});

export type FailAction = v.InferOutput<typeof Schema>;

export const fail: Fault<typeof Schema> = {
  schema: Schema,
  phase: () => 'answer',
  onRequest: ({ error = 'failed', stage }, controls) => controls.fail(error, stage),
  onResponse: ({ error = 'failed' }, controls) => controls.fail(error),
  onMessage: {
    step: () => ({ kind: 'cut' }),
    refusal: refuseStage,
    sentence: (_action, target) => `Cut ${target}`,
    tag: 'Cut',
  },
  sentence: (action, target) => describeFailure(action, target, 'Lose the response to'),
  sentenceForCall: (action, target) => describeFailure(action, target, 'Lose the result of'),
  needs: {
    approvedPreflight: (action) => !losesResponse(action),
    dropsCookies: losesResponse,
    avoidsCache: losesResponse,
  },
  risk: () => ({ kind: 'breaks' }),
  playwright: {
    handler({ error = 'failed', stage }, { quote }) {
      const abort = `route.abort(${quote(error)})`;
      return stage === 'response' ? `(route) => route.fetch().then(() => ${abort})` : `(route) => ${abort}`;
    },
  },
};

function describeFailure({ error = 'failed', stage }: FailAction, target: string, losing: string): string {
  const verb = stage === 'response' ? losing : 'Fail';
  return `${verb} ${target}${error === 'failed' ? '' : ` as ${NETWORK_ERRORS[error].words}`}`;
}

function losesResponse({ stage }: FailAction): boolean {
  return stage === 'response';
}
