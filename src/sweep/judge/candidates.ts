import type { Moment } from '../observe/observations.ts';
import type { VisibleNode } from '../observe/probe/wire.ts';
import { FAULT_WORDS } from '../plan/faults.ts';
import type { Difference } from './difference.ts';
import { isLoadingSign, isText, shapeOf, shapesOf, unlike } from './nodes.ts';

/** Something new on a faulted page that could be a message, at the first moment that has it. */
export interface Candidate {
  node: VisibleNode;
  moment: Moment;
  /** It is red in a way that the clean page is not, or is made of the fault's own words. */
  isAlarming: boolean;
}

/** A spot that shows this many different texts in turn is a ticker. */
const TICKER_TEXTS = 3;
/** A button that says no more than this, among more new texts than that, is only part of another screen. */
const LABEL = { characters: 20, texts: 3 };

export function candidatesOf(difference: Difference): Candidate[] {
  const usualReds = new Set(difference.clean.seen.map(({ red }) => red));
  const fresh: Candidate[] = [];
  for (const moment of difference.trial.moments)
    for (const node of unlike(
      difference.newIn(moment),
      fresh.map((each) => each.node),
    )) {
      const isRed = node.red !== undefined && !usualReds.has(node.red);
      fresh.push({ node, moment, isAlarming: isRed || (hasWords(node) && FAULT_WORDS.test(node.text)) });
    }

  const isMereText = mereTextTest(difference, fresh.map(({ node }) => node).filter(hasWords));
  const hasStoppedWaiting = difference.waiting.length > 0 && difference.stillWaiting.length === 0;
  return fresh.filter(({ node, moment, isAlarming }) => {
    if (node.kind === 'field' || node.kind === 'canvas' || node.isBusy) return false;
    if (node.kind === 'box') return isAlarming && node.isEmpty;
    if (node.kind === 'dialog' || isAlarming) return true;
    // An icon says something only in the place of a spinner.
    return hasWords(node) ? node.isAlert || !isMereText(node, moment) : isIcon(node) && hasStoppedWaiting;
  });
}

/** For new words that nothing marks as an error. */
function mereTextTest(
  difference: Difference,
  texts: VisibleNode[],
): (node: VisibleNode, moment: Moment) => boolean {
  const { clean, waiting, stillWaiting } = difference;
  const earlier = shapesOf(clean.earlier);
  const spots = texts.map(spotOf);
  const isTicker = (node: VisibleNode): boolean =>
    spots.filter((spot) => spot === spotOf(node)).length >= TICKER_TEXTS;
  const isLabel = ({ isControl, text, region }: VisibleNode): boolean =>
    isControl === true &&
    text.length <= LABEL.characters &&
    (region === 'around' || texts.length > LABEL.texts);

  // Beside a spinner that stays, they are the name of the next stage, or a tip.
  const spins = stillWaiting.some(isLoadingSign);
  const hasProgress = spins || stillWaiting.some((node) => !isText(node) && !node.isDisabled);
  const statusPlaces = new Set(waiting.filter(isText).map(({ place }) => place));
  const isStatus = (node: VisibleNode, { isPrompt }: Moment): boolean =>
    (hasProgress && statusPlaces.has(node.place)) || (spins && !isPrompt);

  return (node, moment) =>
    earlier.has(shapeOf(node)) ||
    difference.isRemnant(node) ||
    isLabel(node) ||
    isStatus(node, moment) ||
    isTicker(node);
}

function hasWords({ kind, text }: VisibleNode): boolean {
  return kind === 'text' && /\p{L}/u.test(text);
}

function isIcon({ kind, text }: VisibleNode): boolean {
  return kind === 'graphic' || /^(\p{Extended_Pictographic}|[!✕✗×])/u.test(text);
}

function spotOf({ place, box }: VisibleNode): string {
  return `${place} ${box[1]}`;
}
