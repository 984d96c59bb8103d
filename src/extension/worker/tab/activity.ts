import { InputError } from '../../../base/errors.ts';
import type { Replay } from '../../../session/replay/replay.ts';

/** What a tab is doing. A recording and a replay go on beside whoever drives the page. */
export interface Activity {
  /** Who drives the page. */
  owner: 'user' | 'scenario' | 'sweep';
  recording: boolean;
  /** The session that answers the tab's requests. */
  replay?: Replay;
}

export type ActivityChange =
  | { start: 'scenario' | 'sweep' | 'recording' | 'replay' }
  | { stop: 'scenario' | 'sweep' | 'recording' }
  /** A replay gets its answers once its session is read and allowed. `undefined` ends it. */
  | { answerFrom: Replay | undefined };

export const IDLE: Activity = { owner: 'user', recording: false };

/**
 * The one rule for changing it. Nothing starts during a sweep, whose minutes of work would be lost. Otherwise what
 * starts takes the page over: a scenario or a sweep for itself, a recording or a replay for the user.
 */
export function nextActivity(now: Activity, change: ActivityChange): Activity {
  if ('answerFrom' in change) return { ...now, replay: change.answerFrom };
  if ('stop' in change) {
    if (change.stop === 'recording') return { ...now, recording: false };
    return now.owner === change.stop ? { ...now, owner: 'user' } : now;
  }
  if (now.owner === 'sweep') throw new InputError('A sweep is using the tab. Cancel it, or let it finish');
  switch (change.start) {
    case 'scenario':
    case 'sweep':
      return now.owner === change.start ? now : { ...now, owner: change.start };
    case 'recording':
      return { ...now, owner: 'user', recording: true };
    case 'replay':
      return { ...now, owner: 'user' };
  }
}
