import { type CleanRun, type Moment, NO_PAGE, type PageException } from '../observe/observations.ts';
import type { VisibleNode } from '../observe/probe/wire.ts';
import { isContent, isText, keyOf, shapeOf, shapesOf, unlike, without } from './nodes.ts';

/** With fewer texts than this, one random line would be most of the page. */
const FEWEST_VARYING = 3;

/** The page as the clean runs showed it after some of the scenario's actions, and what differed between them. */
export class CleanPage {
  /** That of the last run, which was made as the faulted ones are. */
  readonly moment: Moment;
  /** All that any of the runs showed here, or had under a cover. */
  readonly seen: VisibleNode[];
  /** What they showed before the request was sent. */
  readonly before: VisibleNode[];
  readonly earlier: VisibleNode[];
  readonly exceptions: PageException[];
  /** Most of what it says differs from run to run. */
  readonly isUnsteady: boolean;
  /** What every run has, or has something else in place of. */
  readonly #expected: VisibleNode[];
  readonly #varying: Set<VisibleNode>;
  readonly #optional: Set<string>;

  constructor(runs: readonly CleanRun[], { actions, sentAfter }: { actions: number; sentAfter: number }) {
    const nodesAt = (index: number): VisibleNode[] =>
      runs.flatMap(({ points }) => points[index]?.snapshot.nodes ?? []);
    this.moment = runs.at(-1)?.points[actions] ?? { snapshot: NO_PAGE };
    const { nodes, covered } = this.moment.snapshot;
    this.seen = [...nodesAt(actions), ...covered.map(asNode)];
    this.before = nodesAt(sentAfter - 1);
    this.earlier = Array.from({ length: sentAfter }, (_, index) => nodesAt(index)).flat();
    this.exceptions = runs.flatMap(({ exceptions }) => exceptions);

    const content = nodes.filter(isContent);
    const other = runs[0]?.points[actions]?.snapshot.nodes.filter(isContent) ?? content;
    const differing = without(content, other);
    const unmatched = new Set(without(differing, without(other, content), placeOf));
    this.#varying = new Set(differing.filter((node) => !unmatched.has(node)));
    this.#expected = content.filter((node) => !unmatched.has(node));

    this.#optional = shapesOf(unlike(other, nodes));

    const reworded = Math.max(
      ...[without(content, other, shapeOf), without(other, content, shapeOf)].map(
        (each) => each.filter(isText).length,
      ),
    );
    const texts = Math.max(content.filter(isText).length, other.filter(isText).length);
    this.isUnsteady = reworded >= FEWEST_VARYING && reworded * 2 > texts;
  }

  /** One of the clean runs had it and the other did not. */
  isOptional(node: VisibleNode): boolean {
    return this.#optional.has(shapeOf(node));
  }

  /**
   * `missing` is the content that the nodes lack, and `standIns` those of them that only take the place of something
   * that varies. Each such thing excuses one node, so that a random tip never hides its neighbour.
   */
  compare(nodes: readonly VisibleNode[], held: readonly VisibleNode[]): Comparison {
    const spare = without(nodes.filter(isContent), this.#expected);
    const [heldKeys, staleKeys] = [new Set(held.map(keyOf)), new Set(this.before.map(keyOf))];
    const standIns = new Set<VisibleNode>();
    const take = (fits: (node: VisibleNode) => boolean): boolean => {
      const found = spare.find((node) => !standIns.has(node) && fits(node));
      return found !== undefined && Boolean(standIns.add(found));
    };
    const hasStandIn = (wanted: VisibleNode): boolean => {
      const [shape, varies] = [shapeOf(wanted), this.#varying.has(wanted)];
      const isAtPlace = (node: VisibleNode): boolean => placeOf(node) === placeOf(wanted);
      // Other numbers are a clock's or a counter's, unless they are those of before, or have dropped to nothing.
      const isLoss = (node: VisibleNode): boolean =>
        staleKeys.has(keyOf(node)) || zeros(node) > zeros(wanted);
      return (
        take((node) => isAtPlace(node) && shapeOf(node) === shape && (varies || !isLoss(node))) ||
        (varies && (take((node) => isAtPlace(node) && heldKeys.has(keyOf(node))) || take(isAtPlace)))
      );
    };
    const missing = without(this.#expected, nodes).filter((node) => !hasStandIn(node));
    return { missing, standIns };
  }
}

export interface Comparison {
  missing: VisibleNode[];
  standIns: Set<VisibleNode>;
}

export function asNode(text: string): VisibleNode {
  return { kind: 'text', text, place: '', box: [0, 0, 0, 0] };
}

function placeOf({ kind, place }: VisibleNode): string {
  return `${kind} ${place}`;
}

function zeros({ text }: VisibleNode): number {
  return text.match(/(?<![\d.,:])0([.,]0+)?(?![\d:]|[.,]\d)/g)?.length ?? 0;
}
