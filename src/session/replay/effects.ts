import type { Effect } from '../../network/trace.ts';

const effect = (tag: string, sentence: string): Effect => ({ type: 'respond', decides: true, tag, sentence });

/** What a row says of a request that met a replay. */
export const EFFECTS = {
  exact: effect('Replay', 'Answered from the session'),
  loose: (reason: string): Effect => effect('Loose', `Answered from the session, loosely: ${reason}`),
  pending: effect('Pending', 'Left unanswered, as it was when the recording ended'),
  miss: effect('Miss', 'The session has no answer for it'),
};

/** Of the effects that are a server's doing, and no fault. */
export const REPLAY_TAGS = [EFFECTS.exact.tag, EFFECTS.loose('').tag, EFFECTS.pending.tag];
