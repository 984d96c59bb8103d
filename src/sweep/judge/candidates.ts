import type { Moment } from '../observe/observations.ts';
import type { VisibleNode } from '../observe/probe/wire.ts';
import { FAULT_WORDS } from '../plan/faults.ts';
import type { Difference } from './difference.ts';
import { hasWords, isLoadingSign, isText, unlike } from './nodes.ts';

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
  const fresh = firstSightings(difference);
  const texts = fresh.map(({ node }) => node).filter(hasWords);
  const worded = new Set(fresh.flatMap(({ node, moment }) => (hasWords(node) ? moment : [])));
  const usualReds = new Set(difference.clean.seen.map(({ red }) => red));
  const isRed = ({ red }: VisibleNode): boolean => red !== undefined && !usualReds.has(red);
  const isMereText = mereTextTest(difference, texts);
  const hasStoppedWaiting = difference.waiting.length > 0 && difference.stillWaiting.length === 0;

  return fresh.flatMap(({ node, moment }) => {
    // A red button or picture is as often the brand's as an error's.
    const isAlarming = hasWords(node) && ((isRed(node) && !node.isControl) || FAULT_WORDS.test(node.text));
    // With no words beside it, a symbol says something if it is red, or takes the place of a spinner.
    const isSymbol = (node.isEmpty || isIcon(node)) && !node.isBusy && !worded.has(moment);
    const mayTell = hasWords(node)
      ? isAlarming || node.isAlert || !isMereText(node, moment)
      : node.kind === 'dialog' || (isSymbol && (isRed(node) || (isIcon(node) && hasStoppedWaiting)));
    return mayTell ? { node, moment, isAlarming } : [];
  });
}

function firstSightings(difference: Difference): Omit<Candidate, 'isAlarming'>[] {
  const seen: VisibleNode[] = [];
  return difference.trial.moments.flatMap((moment) => {
    const nodes = unlike(difference.newIn(moment), seen);
    seen.push(...nodes);
    return nodes.map((node) => ({ node, moment }));
  });
}

/** For new words that nothing marks as an error. */
function mereTextTest(
  difference: Difference,
  texts: VisibleNode[],
): (node: VisibleNode, moment: Moment) => boolean {
  const { clean, waiting, stillWaiting } = difference;
  const wasShownEarlier = difference.testForAmong(clean.earlier);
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
    wasShownEarlier(node) ||
    difference.isRemnant(node) ||
    isLabel(node) ||
    isStatus(node, moment) ||
    isTicker(node);
}

function isIcon({ kind, text }: VisibleNode): boolean {
  return kind === 'graphic' || /^(\p{Extended_Pictographic}|[!✕✗×])/u.test(text);
}

function spotOf({ place, box }: VisibleNode): string {
  return `${place} ${box[1]}`;
}
