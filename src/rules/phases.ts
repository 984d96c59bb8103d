import type { Action, ActionOf } from './action-schema.ts';

/** What each phase of a request's life can be asked to do, in the order that they run. */
export interface PhaseActions {
  block: ActionOf<'block'>;
  delay: ActionOf<'delay'>;
  holdRequest: ActionOf<'hold'>;
  rewriteRequest: ActionOf<'rewrite'>;
  answer: ActionOf<'fail' | 'respond'>;
  throttle: ActionOf<'throttle'>;
  rewriteResponse: ActionOf<'rewrite'>;
  corrupt: ActionOf<'corrupt'>;
  holdResponse: ActionOf<'hold'>;
}

export type Phase = keyof PhaseActions;

export const RESPONSE_PHASES: readonly Phase[] = ['rewriteResponse', 'corrupt', 'holdResponse'];

/** Every due rule fires in these phases. In the others, only the first does. */
export const CUMULATIVE_PHASES: readonly Phase[] = ['delay', 'rewriteRequest', 'rewriteResponse', 'corrupt'];

/** The phase in which an action first acts, and so is counted. */
export function phaseOf(action: Action): Phase {
  switch (action.type) {
    case 'hold':
      return action.stage === 'response' ? 'holdResponse' : 'holdRequest';
    case 'rewrite':
      return action.request ? 'rewriteRequest' : 'rewriteResponse';
    case 'fail':
    case 'respond':
      return 'answer';
    default:
      return action.type;
  }
}
