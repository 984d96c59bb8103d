import * as v from 'valibot';

/** Before the server sees the request, or after it has answered. */
export const StageSchema = v.picklist(['request', 'response']);
export type Stage = v.InferOutput<typeof StageSchema>;

export function refuseStage({ stage }: { stage?: Stage }): string | undefined {
  return stage && 'takes no "stage" for a message; choose with "direction" in the match';
}

/** The fixed order in which rules compose: these, then the server or a mock, then `RESPONSE_PHASES`. */
export const REQUEST_PHASES = [
  'block',
  'delay',
  'holdRequest',
  'rewriteRequest',
  'answer',
  'throttle',
] as const;
export const RESPONSE_PHASES = ['rewriteResponse', 'corrupt', 'holdResponse'] as const;
export const PHASES = [...REQUEST_PHASES, ...RESPONSE_PHASES];

export type Phase = (typeof PHASES)[number];

/** Every due rule fires in these phases. In the others, only the first does. */
export const CUMULATIVE_PHASES: readonly Phase[] = ['delay', 'rewriteRequest', 'rewriteResponse', 'corrupt'];

/** A rule of these phases decides the outcome in the server's place. */
export const DECIDING_PHASES: readonly Phase[] = ['block', 'answer'];

/** A rule of these phases only makes the page wait. */
export const WAITING_PHASES: readonly Phase[] = ['delay', 'holdRequest', 'holdResponse'];
