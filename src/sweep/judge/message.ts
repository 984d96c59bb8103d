import type { Moment, Trial } from '../observe/observations.ts';
import type { VisibleNode } from '../observe/probe/wire.ts';
import { FAULT_WORDS } from '../plan/faults.ts';
import type { Difference } from './difference.ts';
import { isLoadingSign, isText, shapeOf, shapesOf, unlike } from './nodes.ts';

export interface Sighting {
  moment: Moment;
  nodes: VisibleNode[];
}

export interface Messages {
  /** What the app told the user of the fault. */
  told: Sighting | undefined;
  /** It is so only unless the control run shows the same. */
  isInDoubt: boolean;
  /** What it shows that the control run does too. */
  shared: VisibleNode[];
}

export interface Control {
  trial: Trial;
  /** Its answer broke the app, so that what it showed at once may be an error message too. */
  hasCrashed: boolean;
}

/** A spot that shows this many different texts in turn is a ticker. */
const TICKER_TEXTS = 3;

/** Finds what a faulted page shows beyond the clean, the held and the control run. */
export function findMessages(
  difference: Difference,
  control: Control | undefined,
  mayBeEmpty: boolean,
): Messages {
  const isAlarming = alarmTest(difference);
  const candidates = candidatesOf(difference, isAlarming);
  const controlShapes = shapesOf(control?.trial.moments.flatMap(({ snapshot }) => snapshot.nodes) ?? []);
  const isCertain = (node: VisibleNode, { isPrompt }: Moment): boolean =>
    isPrompt === true && (!mayBeEmpty || control?.hasCrashed === true || isAlarming(node));

  const isOwn = (node: VisibleNode, moment: Moment): boolean =>
    isCertain(node, moment) || !controlShapes.has(shapeOf(node));
  const own = candidates.flatMap(({ moment, nodes }) => {
    const left = nodes.filter((node) => isOwn(node, moment));
    return left.length > 0 ? { moment, nodes: left } : [];
  });
  // Of "Retrying…" and the error that follows it, the error. Of an icon and words, the words.
  const rank = ({ nodes, moment }: Sighting): number =>
    4 * Number(nodes.some(isText)) +
    2 * Number(nodes.some((node) => isAlarming(node) || node.isAlert)) +
    Number(!nodes.every(isLoadingSign)) +
    (moment.picture ? 8 : 0);
  const told = own.findLast((sighting) => rank(sighting) === Math.max(...own.map(rank)));
  const certain = candidates.find(({ moment, nodes }) => nodes.some((node) => isCertain(node, moment)));
  const isInDoubt = told !== undefined && !control && !certain;
  return {
    // Without a control run, what came later may have come by a timer.
    told:
      !control && certain && told && !told.moment.isPrompt && !told.nodes.some(isAlarming) ? certain : told,
    isInDoubt,
    shared: candidates.flatMap(({ moment, nodes }) => nodes.filter((node) => !isOwn(node, moment))),
  };
}

/** Red in a way that the clean page is not, or made of the fault's own words. */
function alarmTest({ clean }: Difference): (node: VisibleNode) => boolean {
  const usualReds = new Set(clean.seen.map(({ red }) => red));
  return (node) =>
    (node.red !== undefined && !usualReds.has(node.red)) || (isText(node) && FAULT_WORDS.test(node.text));
}

/** Each new thing that could be a message, at the first moment that has it. */
function candidatesOf(difference: Difference, isAlarming: (node: VisibleNode) => boolean): Sighting[] {
  const { trial, clean, waiting, stillWaiting } = difference;
  const earlier = shapesOf(clean.earlier);
  const fresh: Sighting[] = [];
  for (const moment of trial.moments)
    fresh.push({
      moment,
      nodes: unlike(
        difference.newIn(moment),
        fresh.flatMap(({ nodes }) => nodes),
      ),
    });

  const tickers = tickerSpots(fresh.flatMap(({ nodes }) => nodes));
  const isStillLoading = stillWaiting.some(isLoadingSign);
  const hasProgress = isStillLoading || stillWaiting.some((node) => !isText(node) && !node.isDisabled);
  const statusPlaces = new Set(waiting.filter(isText).map(({ place }) => place));
  const isRemnant = remnantTest(difference.gone);

  const mayTell = (node: VisibleNode, { isPrompt }: Moment): boolean => {
    if (node.kind === 'field' || node.kind === 'canvas' || node.isBusy) return false;
    if (node.kind === 'dialog') return true;
    const hasWords = node.kind === 'text' && /\p{L}/u.test(node.text);
    if (isAlarming(node)) return node.kind !== 'box' || node.isEmpty === true;
    // An icon says something only in the place of a spinner.
    if (!hasWords)
      return (
        node.kind !== 'box' &&
        !/\p{N}/u.test(isText(node) ? node.text : '') &&
        waiting.length > 0 &&
        stillWaiting.length === 0 &&
        isIcon(node)
      );
    if (node.isAlert) return true;
    if (earlier.has(shapeOf(node)) || isRemnant(node) || tickers.has(spotOf(node))) return false;
    // Beside a spinner that stays, these are the next stage's name or a tip.
    if (hasProgress && statusPlaces.has(node.place)) return false;
    return !isStillLoading || isPrompt === true;
  };
  return fresh.flatMap(({ moment, nodes }) => {
    const telling = nodes.filter((node) => mayTell(node, moment));
    return telling.length > 0 ? { moment, nodes: telling } : [];
  });
}

function isIcon({ kind, text }: VisibleNode): boolean {
  return kind === 'graphic' || /\p{Extended_Pictographic}|[!✕✗×]/u.test(text);
}

function spotOf({ place, box }: VisibleNode): string {
  return `${place} ${box[1]}`;
}

function tickerSpots(nodes: VisibleNode[]): Set<string> {
  const counts = new Map<string, number>();
  for (const node of nodes) counts.set(spotOf(node), (counts.get(spotOf(node)) ?? 0) + 1);
  return new Set([...counts].flatMap(([spot, count]) => (count >= TICKER_TEXTS ? spot : [])));
}

/** What is left of a text whose data is missing, as "Hello," is of "Hello, Ann". */
function remnantTest(gone: VisibleNode[]): (node: VisibleNode) => boolean {
  const wordsOf = ({ text }: VisibleNode): string[] => text.match(/\p{L}+/gu) ?? [];
  return (node) =>
    gone.some(
      (whole) => whole.place === node.place && wordsOf(node).every((word) => whole.text.includes(word)),
    );
}
