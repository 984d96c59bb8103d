import type { Endpoint } from '../../rules/endpoints/endpoint.ts';
import type { HttpRequest } from '../../rules/http.ts';
import type { Match } from '../../rules/match-schema.ts';
import { Matcher } from '../../rules/matcher.ts';
import type { When } from '../../rules/rule.ts';
import { isTelemetry } from '../../session/replay/writes.ts';
import { isText, without } from '../judge/nodes.ts';
import type { CleanRun, SeenCall } from '../observe/observations.ts';
import { labelOf, matchOfCall, saySame } from './calls.ts';

/** A response that others can overtake. One run holds it behind them all, and so tries its pair with each. */
export interface Overlap {
  /** As in "GET /a after GET /b". */
  name: string;
  likelihood: number;
  late: HttpRequest;
  /** What holds it, from the action that sends it on. */
  hold: { match: Match; when?: When };
  /** The likeliest first. */
  rivals: Rival[];
  /** The numbers of the actions that send it and its rivals. */
  from: number;
  to: number;
}

export interface Rival {
  request: HttpRequest;
  match: Match;
  isSameEndpoint: boolean;
  /** It shows that the page has taken its action, as a poll does not. */
  isProof: boolean;
}

/** What the calls of one endpoint have in common. */
export interface Source {
  endpoint: Endpoint;
  /** The fields of its answer. Answers with the same are likely to fill the same part of the page. */
  shape: string | undefined;
}

export interface PlacedCall extends SeenCall {
  source: Source;
}

const LIKELIHOOD = { sameEndpoint: 16, samePart: 4, together: 2, oneAfterAnother: 1 };
/** Of one action. The work grows with the square of this. */
const MOST_CALLS = 300;
const MOST_RIVALS = 30;

/** Those of each action, and those of each action with the next that asks for anything. */
export function findOverlaps(calls: readonly PlacedCall[], run: CleanRun): Map<Source, Overlap[]> {
  const byAction = new Map<number, PlacedCall[]>();
  for (const call of calls) {
    const group = byAction.get(call.sentAfter) ?? [];
    // One that outlasts its action is held by the scenario itself, or is a long poll.
    if (call.answer?.after !== call.sentAfter || isTelemetry(call.request.url) || group.length >= MOST_CALLS)
      continue;
    byAction.set(call.sentAfter, [...group, call]);
  }
  const found = new Map<Source, Overlap[]>();
  const groups = [...byAction.values()];
  for (const [index, own] of groups.entries()) {
    const next = groups[index + 1] ?? [];
    const sharesPart = changeSamePart(run, own[0]?.sentAfter ?? 0, next[0]?.sentAfter ?? 0);
    for (const [place, late] of own.entries()) {
      const isTwin = (call: PlacedCall): boolean =>
        call.source === late.source && saySame(call.request, late.request);
      const blocksPage = run.blockingCalls.some(({ url }) => url === late.request.url);
      if (blocksPage || own.slice(0, place).some(isTwin)) continue;
      const later = own.filter(
        (call) => !isTwin(call) && (call.sentAt > late.sentAt || answeredAt(call) > answeredAt(late)),
      );
      const overlaps = [later, next].flatMap((rivals) => {
        const onPage = rivals.filter(({ load }) => load === late.load);
        return onPage.length > 0
          ? overlapOf(late, onPage, { own, isTwin, sharesPart: sharesPart && rivals === next })
          : [];
      });
      found.set(late.source, [...(found.get(late.source) ?? []), ...overlaps]);
    }
  }
  return found;
}

export function nameOfOrder(late: HttpRequest, rival: HttpRequest): string {
  const [one, other] = [labelOf(late), labelOf(rival)];
  return `${one} after ${one === other ? 'the next one' : other}`;
}

function overlapOf(
  late: PlacedCall,
  rivals: PlacedCall[],
  { own, isTwin, sharesPart }: { own: PlacedCall[]; isTwin(call: PlacedCall): boolean; sharesPart: boolean },
): Overlap {
  const likelihoodOf = ({ source, sentAt, sentAfter }: PlacedCall): number => {
    if (source === late.source) return LIKELIHOOD.sameEndpoint;
    if (sharesPart || (source.shape && source.shape === late.source.shape)) return LIKELIHOOD.samePart;
    // One that was sent after this answer had come may have waited for it.
    const mayDepend = sentAfter === late.sentAfter && sentAt > answeredAt(late);
    return mayDepend ? LIKELIHOOD.oneAfterAnother : LIKELIHOOD.together;
  };
  // Of equals, the last has the last word on the page.
  const ranked = rivals.toReversed().sort((one, other) => likelihoodOf(other) - likelihoodOf(one));
  const [best = late] = ranked;
  const news = ranked
    .slice(0, MOST_RIVALS)
    .filter(({ request }) => !own.some((call) => saySame(call.request, request)));

  const match = matchOfCall(late.request, late.source.endpoint);
  const matcher = new Matcher(match);
  const fitting = [...new Set([...own, ...rivals])].filter(({ request }) => matcher.matches(request));
  const twins = fitting.filter((call) => own.includes(call) && isTwin(call));
  const when =
    twins.length < fitting.length ? { skip: fitting.indexOf(late), times: twins.length } : undefined;
  return {
    name: nameOfOrder(late.request, best.request),
    likelihood: likelihoodOf(best),
    late: late.request,
    hold: { match, when },
    rivals: ranked.slice(0, MOST_RIVALS).map((rival) => ({
      request: rival.request,
      match: matchOfCall(rival.request, rival.source.endpoint),
      isSameEndpoint: rival.source === late.source,
      isProof: news.length === 0 || news.includes(rival),
    })),
    from: late.sentAfter,
    to: best.sentAfter,
  };
}

function answeredAt({ answer }: SeenCall): number {
  return answer?.at ?? Infinity;
}

function changeSamePart({ points }: CleanRun, one: number, other: number): boolean {
  const placesChangedBy = (action: number): string[] => {
    const [before = [], after = []] = [action - 1, action].map((each) => points[each]?.snapshot.nodes);
    return [...without(after, before), ...without(before, after)].filter(isText).map(({ place }) => place);
  };
  const places = new Set(placesChangedBy(one));
  return placesChangedBy(other).some((place) => places.has(place));
}
