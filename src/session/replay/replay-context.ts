import type { HarEntry } from '../har.ts';
import type { Findings } from './findings.ts';
import type { Pace } from './pace.ts';
import type { RecordedAnswers } from './recorded-answers.ts';
import type { ReplayClock } from './replay-clock.ts';

export interface ReplayOptions {
  /** `api` leaves the app's pages and files to its server. */
  scope: 'all' | 'api';
  speed: 'instant' | 'recorded';
  onMiss: 'fail' | 'pass';
}

/** What the parts of a replay share. */
export interface ReplayContext {
  readonly options: ReplayOptions;
  readonly answers: RecordedAnswers;
  readonly findings: Findings;
  readonly clock: ReplayClock;
  readonly pace: Pace;
  /** Aborts when the replay leaves its tab. */
  readonly ended: AbortSignal;
  /** Whether what the server pushed at this time, after this write, may go. `pace.changed` says when to ask again. */
  isDue(at: number, write?: HarEntry): boolean;
}
