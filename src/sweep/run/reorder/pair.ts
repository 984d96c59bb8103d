import type { TimelineEvent } from '../../judge/results.ts';
import { timelineOf } from '../../judge/timeline.ts';
import type { CleanRun, SeenCall } from '../../observe/observations.ts';
import { saySame } from '../../plan/calls.ts';
import type { Overlap, Rival } from '../../plan/overlaps.ts';

export type RunLog = Pick<CleanRun, 'calls' | 'actions'>;

/** The two calls as one run had them, if they have been answered. */
export function pairIn(
  { calls }: RunLog,
  { late, from, to }: Overlap,
  rival: Rival,
): { late?: SeenCall; rival?: SeenCall } {
  const answered = calls.filter(({ answer }) => answer);
  return {
    late: answered.find(({ sentAfter, request }) => sentAfter === from && saySame(request, late)),
    rival: answered.findLast(({ sentAfter, request }) => sentAfter === to && saySame(request, rival.request)),
  };
}

/** Both the heads and the bodies. Nothing makes sure of that in a clean run. */
export function isInOrder(log: RunLog, overlap: Overlap, rival: Rival): boolean {
  const pair = pairIn(log, overlap, rival);
  const headOf = (call?: SeenCall): number | undefined => call?.answer?.at;
  const endOf = (call?: SeenCall): number | undefined => call?.finishedAt ?? headOf(call);
  return [headOf, endOf].every((timeOf) => (timeOf(pair.late) ?? 0) < (timeOf(pair.rival) ?? Infinity));
}

export function timelineOfOrder(log: RunLog, overlap: Overlap, rival: Rival): TimelineEvent[] {
  const pair = pairIn(log, overlap, rival);
  return timelineOf(log, [pair.late ?? [], pair.rival ?? []].flat(), { response: pair.late });
}
