import type { Moment, Trial } from '../observe/observations.ts';
import type { VisibleNode } from '../observe/probe/wire.ts';
import { asNode, type CleanPage, type Comparison } from './clean-page.ts';
import { hasLostAllContent, wouldBeMissed } from './content.ts';
import {
  alike,
  hasWords,
  isContent,
  isLoadingSign,
  isText,
  keyOf,
  shapeOf,
  shapesOf,
  unlike,
  without,
} from './nodes.ts';

/** How a trial's page differs from the clean one. */
export class Difference {
  /** The clean page's content that never came, or that the answer took away. */
  readonly gone: VisibleNode[];
  /** What it shows to the end that the clean page does not. */
  readonly extra: VisibleNode[];
  /** What it showed only while it waited. */
  readonly waiting: VisibleNode[];
  /** Those of them that it still shows. */
  readonly stillWaiting: VisibleNode[];
  readonly #comparisons = new Map<readonly VisibleNode[], Comparison>();
  readonly #known: VisibleNode[];
  readonly #knownShapes: Set<string>;

  /** `success` is a run in which a write got its answer, if one was made. */
  constructor(
    readonly trial: Trial,
    readonly clean: CleanPage,
    private readonly success: Trial | undefined,
  ) {
    const { held, settled, final, moments } = trial;
    const lackedBy = (nodes: VisibleNode[]): Set<VisibleNode> => new Set(this.#compare(nodes).missing);
    // What was there until a timer took it away is a toast or a slide, which the fault has nothing to do with.
    const early = [held, ...moments.filter(({ isPrompt }) => isPrompt).map(({ snapshot }) => snapshot)];
    const lackedEarly = early.map(({ nodes }) => lackedBy(nodes));
    const lackedFinally = lackedBy(final.snapshot.nodes);
    const rested = moments.findLast((moment) => moment.isPrompt || moment === settled) ?? settled;
    this.gone = this.#compare(rested.snapshot.nodes).missing.filter(
      (node) => lackedFinally.has(node) && lackedEarly.some((lacked) => lacked.has(node)),
    );

    const finalKeys = new Set(final.snapshot.nodes.map(keyOf));
    this.extra = this.#beyondClean(settled.snapshot.nodes).filter((node) => finalKeys.has(keyOf(node)));

    const isTelling = (node: VisibleNode): boolean =>
      isContent(node) || Boolean(node.isEmpty || node.isBusy || node.isDisabled);
    const { standIns } = this.#compare(held.nodes);
    // Counted, since the clean page may have a spinner or a disabled button of its own.
    const unfinished = without(
      without(held.nodes, clean.moment.snapshot.nodes, shapeOf),
      clean.before,
      shapeOf,
    );
    this.waiting = unfinished.filter(
      (node) => isLoadingSign(node) || (isTelling(node) && !standIns.has(node) && !clean.isOptional(node)),
    );
    const waitingShapes = shapesOf(this.waiting);
    this.stillWaiting = without(final.snapshot.nodes, clean.moment.snapshot.nodes, shapeOf).filter(
      (node) => isTelling(node) && waitingShapes.has(shapeOf(node)),
    );

    this.#known = [...clean.seen, ...held.nodes, ...held.covered.map(asNode)];
    this.#knownShapes = shapesOf(this.#known);
  }

  /** A person would miss what is gone. */
  get lacksContent(): boolean {
    return this.#matters(this.gone);
  }

  /** The page looked different while its request was held, so it cares about the answer. */
  get hasWaited(): boolean {
    const isSign = (node: VisibleNode): boolean =>
      isLoadingSign(node) || node.isDisabled === true || (isText(node) && !node.isToast);
    return this.#matters(this.awaited) || this.waiting.some(isSign);
  }

  /** The clean page's content that was not there yet while the request was held. */
  get awaited(): VisibleNode[] {
    return this.#compare(this.trial.held.nodes).missing;
  }

  /** The last action has changed the page, and the answer has not taken that back. */
  get showsAction(): boolean {
    const { before, moment } = this.clean;
    const now = moment.snapshot.nodes;
    return before.length > 0 && [...unlike(now, before), ...unlike(before, now)].some(isText);
  }

  /** What the page has come to show by the last action. */
  get gained(): VisibleNode[] {
    return without(this.trial.settled.snapshot.nodes, this.clean.before).filter(isText);
  }

  /** The page says just what it did before the action that sent the request. */
  get isAsBefore(): boolean {
    const { before } = this.clean;
    const [held, now] = [this.trial.held.nodes, this.trial.settled.snapshot.nodes];
    // A toast of the action before may have left meanwhile.
    const [lost, gained] = [
      unlike(unlike(before, now), unlike(before, held)),
      unlike(now, [...before, ...held]),
    ];
    return before.length > 0 && ![...lost, ...gained].some(({ kind }) => kind === 'text');
  }

  /** Nothing is left but the header, or what else lies around the main region. */
  get isBlank(): boolean {
    const { nodes } = this.trial.final.snapshot;
    return (
      this.#matters(this.#compare(nodes).missing) &&
      hasLostAllContent(this.clean.moment.snapshot.nodes, nodes)
    );
  }

  /** It is what is left of a text whose data is missing, as "Hello," is of "Hello, Ann". */
  isRemnant({ text, place }: VisibleNode): boolean {
    const words = text.match(/\p{L}+/gu);
    return this.gone.some(
      (whole) => whole.place === place && words?.every((word) => whole.text.includes(word)),
    );
  }

  /** The content of a moment that neither the clean page nor the held one has. */
  newIn({ snapshot: { nodes } }: Moment): VisibleNode[] {
    const { standIns } = this.#compare(nodes);
    const isKnown = this.testForAmong(this.#known);
    const surplus = new Set(without(nodes.filter(hasWords), this.clean.moment.snapshot.nodes, shapeOf));
    // Other words may only have moved, but an alert at a new place has been raised anew.
    const isNew = (node: VisibleNode): boolean =>
      surplus.has(node) || (node.isAlert && hasWords(node))
        ? !isKnown(node)
        : !this.#knownShapes.has(shapeOf(node));
    return nodes.filter((node) => !standIns.has(node) && isNew(node));
  }

  /** Words that the page has anyway, as a legend has "Offline", count only at their own place. */
  testForAmong(nodes: readonly VisibleNode[]): (node: VisibleNode) => boolean {
    const key = (node: VisibleNode): string =>
      this.#knownShapes.has(shapeOf(node)) ? `${node.place}\n${shapeOf(node)}` : shapeOf(node);
    const keys = new Set(nodes.map(key));
    return (node) => keys.has(key(node));
  }

  #beyondClean(nodes: VisibleNode[]): VisibleNode[] {
    const { standIns } = this.#compare(nodes);
    const content = without(nodes.filter(isContent), this.clean.moment.snapshot.nodes);
    return content.filter((node) => !standIns.has(node) && !this.clean.isOptional(node));
  }

  #matters(nodes: VisibleNode[]): boolean {
    return wouldBeMissed(nodes, this.clean.moment.snapshot);
  }

  #compare(nodes: readonly VisibleNode[]): Comparison {
    const known = this.#comparisons.get(nodes);
    if (known) return known;
    const { missing, standIns } = this.clean.compare(nodes, this.trial.held.nodes);
    const comparison = { missing: missing.filter((node) => !this.#hasExpired(node)), standIns };
    this.#comparisons.set(nodes, comparison);
    return comparison;
  }

  /** An action takes real time, so a toast that the answer did not bring may be gone in one run and not yet in another. */
  #hasExpired(node: VisibleNode): boolean {
    const isAmong = (nodes: VisibleNode[]): boolean => alike([node], nodes).length > 0;
    if (!node.isToast || isAmong(this.trial.held.nodes)) return false;
    const { success } = this;
    const isBrought =
      !success ||
      (!isAmong(success.held.nodes) && success.moments.some(({ snapshot }) => isAmong(snapshot.nodes)));
    return isAmong(this.clean.before) || !isBrought;
  }
}
