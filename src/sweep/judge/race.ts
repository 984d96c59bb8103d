import type { Moment, PageException } from '../observe/observations.ts';
import type { PageSnapshot, VisibleNode } from '../observe/probe/wire.ts';
import {
  common,
  differing,
  exactly,
  minus,
  type Nodes,
  nodesOf,
  spotOf,
  spotsOf,
  testForRestless,
} from './exact-nodes.ts';
import { newExceptions } from './exceptions.ts';
import { isContent, isLoadingSign, isText, quote } from './nodes.ts';
import type { Judgement } from './verdict.ts';

/** A run in which a response was overtaken. */
export interface ReorderedRun {
  /** Just before it came, when it had settled in, and when all toasts have had time to leave. */
  waiting: PageSnapshot;
  settled: Moment;
  final: Moment;
  exceptions: PageException[];
}

/** A run with no fault that is watched for longer than those, and so shows what comes and goes with time alone. */
export interface OrderedRun {
  looks: PageSnapshot[];
  final: Moment;
  exceptions: PageException[];
}

export interface RaceEvidence {
  /** As in "GET /a after GET /b". */
  name: string;
  /** The user has asked for something newer, so that an app may drop the late answer. */
  isStale: boolean;
  /** The clean runs, if they had the responses in order. The last was made as the reordered ones are. */
  clean: Moment[];
  /** These two are made only when they are asked for. */
  ordered?: OrderedRun;
  reordered: [first: ReorderedRun, second?: ReorderedRun];
}

export type RaceJudgement = Judgement & { wants?: 'ordered' | 'second' };

/** A box that differs only by such a class tells where the pointer or the focus has been. */
const PASSING_CLASS = /focus|hover|touched|dirty|pristine|ripple|anim|enter|transition/i;

/** A race is a difference that both reordered runs have, and that no run in order has at any time. */
export function judgeRace(evidence: RaceEvidence): RaceJudgement {
  const { name, clean, ordered, reordered } = evidence;
  const [first, second] = reordered;
  const { moment, shown, gone, isMoved } = compare(evidence);
  const exception = ordered && newExceptions(first.exceptions, ordered.exceptions)[0];
  const found = {
    moment,
    shown,
    gone,
    exception,
    clean: (moment === first.final && ordered?.final) || (clean.at(-1) ?? ordered?.final ?? first.settled),
  };
  if (shown.length + gone.length === 0)
    return second && hasDifferedOnce(evidence, second)
      ? {
          ...found,
          verdict: 'changed',
          sentence: `With ${name} the screen differed once, but not in the same way again`,
        }
      : { ...found, verdict: 'unchanged', sentence: 'It looks as it does in the clean run' };

  const what = isMoved ? `has things in another order: ${quote(shown)}` : describe(shown, gone);
  if (!ordered) return { ...found, verdict: 'changed', sentence: what, wants: 'ordered' };
  if (evidence.isStale && !shown.some(isLoadingSign) && isIgnored(first, moment, ordered))
    return { ...found, verdict: 'changed', sentence: `It ignores the stale answer, and ${what}` };
  return {
    ...found,
    verdict: 'race',
    sentence: `With ${name}, the page ${what}`,
    wants: second ? undefined : 'second',
  };
}

/** Not by a reading that is new in each run, such as a time that the page measures. Runs in order may share one by chance. */
function hasDifferedOnce(evidence: RaceEvidence, second: ReorderedRun): boolean {
  const { clean, ordered, reordered } = evidence;
  const [first] = reordered;
  const earlier = [...[first.final, ...clean].map(({ snapshot }) => snapshot), ...(ordered?.looks ?? [])];
  const readings = spotsOf(minus(nodesOf(second.final.snapshot), earlier.flatMap(nodesOf)));
  const { shown, gone } = compare({ ...evidence, reordered: [first] });
  return [...shown, ...gone].some((node) => !readings.has(spotOf(node)));
}

function describe(shown: Nodes, gone: Nodes): string {
  if (shown.length === 0) return `lacks ${quote(gone)}`;
  return gone.length > 0 ? `shows ${quote(shown)} in place of ${quote(gone)}` : `shows ${quote(shown)} too`;
}

function compare({
  clean,
  ordered,
  reordered,
}: RaceEvidence): Pick<Judgement, 'moment' | 'shown' | 'gone'> & { isMoved?: boolean } {
  const [first] = reordered;
  const runs = reordered.flatMap((run) => run ?? []);
  const [cleanPages, looks] = [
    clean.map(({ snapshot }) => nodesOf(snapshot)),
    ordered?.looks.map(nodesOf) ?? [],
  ];
  const inOrder = [...cleanPages.toReversed(), ...looks];
  const steady = common(inOrder);
  const isRestless = testForRestless([...cleanPages.slice(-1), ...looks]);

  const differenceAt = (view: 'settled' | 'final'): { shown: VisibleNode[]; gone: VisibleNode[] } => {
    const pages = runs.map((run) => nodesOf(run[view].snapshot));
    const varying = spotsOf(differing(pages));
    const counts = (node: VisibleNode): boolean =>
      !isRestless(node) && !varying.has(spotOf(node)) && (isContent(node) || isTelling(node));
    const shown = inOrder.reduce((left, nodes) => minus(left, nodes), common(pages)).filter(counts);
    const gone = common(pages.map((nodes) => minus(steady, nodes))).filter(counts);
    const hasContent = [...shown, ...gone].some(isContent);
    return {
      shown: shown.filter((node) => !hasContent || isContent(node) || node.isBusy),
      gone: gone.filter((node) => !hasContent || isContent(node)),
    };
  };

  const lasting = differenceAt('final');
  const all = [...lasting.shown, ...lasting.gone];
  const looksSame =
    first.final.picture !== undefined && first.final.picture.jpeg === ordered?.final.picture?.jpeg;
  if (all.some(isContent) || (all.length > 0 && !looksSame)) return { ...lasting, moment: first.final };
  // A poll may have mended it since. A notice that merely comes late takes nothing away.
  const passing = differenceAt('settled');
  if (passing.gone.some(isText)) return { ...passing, moment: first.settled };
  const moved = movedIn(
    runs.map(({ final }) => final.snapshot.nodes),
    inOrder,
    steady,
  );
  return { shown: moved, gone: [], moment: moved.length > 0 ? first.final : first.settled, isMoved: true };
}

/** The texts that stand in one order in all of the pages, and in another in all that were in order. */
function movedIn(pages: Nodes[], inOrder: Nodes[], steady: Nodes): VisibleNode[] {
  const texts = common([steady, ...pages]).filter((node) => isText(node) && !node.isToast);
  const read = (nodes: Nodes): VisibleNode[] =>
    minus(nodes, minus(nodes, texts)).sort(
      (one, other) => one.box[1] - other.box[1] || one.box[0] - other.box[0],
    );
  const agreed = (all: Nodes[]): VisibleNode[] | undefined => {
    const readings = all.map(read);
    return new Set(readings.map((nodes) => nodes.map(exactly).join('\n'))).size === 1
      ? readings[0]
      : undefined;
  };
  const [usual, now] = [agreed(inOrder), agreed(pages)];
  return usual && now ? now.filter(({ text }, index) => text !== usual[index]?.text) : [];
}

/** The late answer changed nothing, but that the page may have stopped waiting for it. */
function isIgnored({ waiting }: ReorderedRun, judged: Moment, ordered: OrderedRun): boolean {
  const isRestless = testForRestless(ordered.looks.map(nodesOf));
  const [before, after] = [nodesOf(waiting), nodesOf(judged.snapshot)];
  const counts = (node: VisibleNode): boolean =>
    (isContent(node) || isTelling(node)) &&
    !isLoadingSign(node) &&
    !node.isDisabled &&
    !(node.isToast && !after.includes(node)) &&
    !isRestless(node);
  const changes = [...minus(after, before), ...minus(before, after)].filter(counts);
  const wasBusy = before.some(isLoadingSign);
  return !changes.some((node) => isContent(node) || !wasBusy);
}

/** A box can be all that shows the state of a toggle or a tab. */
function isTelling({ text }: VisibleNode): boolean {
  return text.includes('[') || !PASSING_CLASS.test(text);
}
