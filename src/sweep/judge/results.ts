import type { Endpoint } from '../../rules/endpoints/endpoint.ts';
import type { Box } from '../observe/probe/wire.ts';
import type { SweepFault } from '../plan/faults.ts';
import type { Script } from '../plan/script.ts';

/** Worst first, each with what it means. */
export const VERDICT_MEANINGS = {
  crash: 'An exception that nothing catches, or one that is only logged while the content is gone',
  blank: 'Nothing is left but the header',
  race: 'Responses that come in another order leave another screen',
  repeated: 'A second click or key press sends the same write again',
  stuck: 'It waits for ever',
  silent: 'Something failed, and the user is not told',
  junk: 'It shows undefined, NaN, [object Object], a translation key or a stack trace',
  inconclusive: 'The page could not be seen well enough to say',
  changed: 'It shows a message, or something else that does no harm',
  unchanged: 'It looks as it does in the clean run',
  'not-reached': 'The fault never fired',
} as const;

export type Verdict = keyof typeof VERDICT_MEANINGS;
export const VERDICTS = Object.keys(VERDICT_MEANINGS) as Verdict[];
export const FLAWS: readonly Verdict[] = ['crash', 'blank', 'race', 'repeated', 'stuck', 'silent', 'junk'];
/** The verdicts that fail a sweep, unless others are chosen. */
export const FAILING: readonly Verdict[] = [...FLAWS, 'inconclusive'];

export interface MarkedPicture {
  /** In base64. */
  jpeg: string;
  width: number;
  height: number;
  /** Where it differs from the other picture. */
  marks: Box[];
}

export interface ResultException {
  message: string;
  /** False for one that was caught and logged. */
  uncaught: boolean;
  /** As `file:line:column`, in the original source if there is a source map. */
  location?: string;
  stack: string;
}

export interface TimelineEvent {
  kind: 'action' | 'request' | 'response' | 'cut' | 'nothing';
  text: string;
  /** It is what the fault moved, added or took away. */
  isMarked?: boolean;
}

export type Timeline = Record<'clean' | 'faulted', TimelineEvent[]>;

export interface SweepResult extends Endpoint {
  /** The address of the crawled page that it was swept on. */
  page?: string;
  fault: SweepFault;
  verdict: Verdict;
  /** Whether the verdict is one of the flaws, accepted or not. */
  flaw: boolean;
  /** A sentence on what the page did. */
  evidence: string;
  /** What the app told the user. */
  message?: string[];
  exception?: ResultException;
  /** Where this run was not as it was meant to be. */
  warnings?: string[];
  /** A baseline has it as known. */
  accepted?: boolean;
  /** What happened in turn, without the fault and with it. Only a fault of order or timing has one. */
  timeline?: Timeline;
  /** What it takes to get there. */
  script: Script;
  /** Equal for results that are likely to have one cause. */
  cause: string;
  pictures?: { clean?: MarkedPicture; faulted?: MarkedPicture };
}

export function isNewFlaw({ flaw, accepted }: Pick<SweepResult, 'flaw' | 'accepted'>): boolean {
  return flaw && !accepted;
}

export function fails(
  { verdict, accepted }: Pick<SweepResult, 'verdict' | 'accepted'>,
  failOn: readonly Verdict[],
): boolean {
  return !accepted && failOn.includes(verdict);
}

export function tally(results: readonly Pick<SweepResult, 'verdict'>[]): string {
  const counts = VERDICTS.map(
    (verdict) => [verdict, results.filter((result) => result.verdict === verdict).length] as const,
  );
  return (
    counts
      .filter(([, count]) => count > 0)
      .map(([verdict, count]) => `${count} ${verdict}`)
      .join(', ') || 'no results'
  );
}
