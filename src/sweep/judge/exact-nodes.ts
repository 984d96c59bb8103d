import type { PageSnapshot, VisibleNode } from '../observe/probe/wire.ts';
import { isText, shapeOf, without } from './nodes.ts';

// Comparing pages in every detail, as a race calls for.

export type Nodes = readonly VisibleNode[];

/** With a box for the colour of each text and icon, which may be all that shows a state. */
export function nodesOf({ nodes }: PageSnapshot): VisibleNode[] {
  const paints = nodes.flatMap(({ kind, text, paint, place, box }): VisibleNode[] =>
    paint ? [{ kind: 'box', text: `${kind === 'text' ? text : 'icon'} in ${paint}`, place, box }] : [],
  );
  return [...nodes, ...paints];
}

/** Numbers and times count here, since "Page 1" in place of "Page 2" is just what a race does. */
export function exactly({ kind, text }: VisibleNode): string {
  return `${kind} ${text}`;
}

export function minus(nodes: Nodes, others: Nodes): VisibleNode[] {
  return without(nodes, others, exactly);
}

/** Those of the first page that all the others have too. */
export function common([first = [], ...others]: Nodes[]): VisibleNode[] {
  return others.reduce<VisibleNode[]>(
    (left, nodes) => {
      const lacking = new Set(minus(left, nodes));
      return left.filter((node) => !lacking.has(node));
    },
    [...first],
  );
}

export function differing(pages: Nodes[]): VisibleNode[] {
  const shared = common(pages);
  return pages.flatMap((nodes) => minus(nodes, shared));
}

/** For what differs among these pages by itself: a counter, or anything at a place where nothing stays, as with tips. */
export function testForRestless(pages: Nodes[]): (node: VisibleNode) => boolean {
  const changing = differing(pages);
  const [spots, places] = [spotsOf(changing), new Set(changing.filter(isText).map(({ place }) => place))];
  for (const { place } of common(pages).filter(isText)) places.delete(place);
  return (node) => spots.has(spotOf(node)) || places.has(node.place);
}

/** The same for each reading of a clock or a counter. */
export function spotOf(node: VisibleNode): string {
  return `${node.place}\n${shapeOf(node)}`;
}

export function spotsOf(nodes: Nodes): Set<string> {
  return new Set(nodes.map(spotOf));
}
