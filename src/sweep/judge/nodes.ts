import type { VisibleNode } from '../observe/probe/wire.ts';

/** The time of day, and what a loading text animates. */
const ALWAYS_VARYING = /\b\d{1,2}:\d\d(:\d\d)?(\.\d+)?(\s?[ap]m)?\b|[.…]+$|[\u2800-\u28ff]/gi;
const ELLIPSIS = /(\.\.\.|…|⋯)$/;
/** A longer text that ends in an ellipsis has been cut short. */
const LONGEST_STATUS = 60;
const QUOTED = { nodes: 3, characters: 100 };

/** Equal for two nodes that show the same, wherever they are. */
export function keyOf({ kind, text }: Pick<VisibleNode, 'kind' | 'text'>): string {
  return `${kind} ${text.replace(ALWAYS_VARYING, '').trim()}`;
}

/** The same, but for numbers and generated ids. */
export function shapeOf(node: Pick<VisibleNode, 'kind' | 'text'>): string {
  return keyOf(node).replace(/[\w-]+/g, (word) => (/\d/.test(word) ? '0' : word));
}

export function shapesOf(nodes: readonly VisibleNode[]): Set<string> {
  return new Set(nodes.map(shapeOf));
}

export function isContent({ kind }: VisibleNode): boolean {
  return kind !== 'box';
}

export function isText({ kind, text }: VisibleNode): boolean {
  return (kind === 'text' || kind === 'field' || kind === 'dialog') && text !== '';
}

export function hasWords({ kind, text }: VisibleNode): boolean {
  return kind === 'text' && /\p{L}/u.test(text.replace(ALWAYS_VARYING, ''));
}

/** It says "wait" in any language: by moving, by its role, or by an ellipsis. */
export function isLoadingSign({ kind, text, isBusy }: VisibleNode): boolean {
  return isBusy === true || (kind === 'text' && text.length <= LONGEST_STATUS && ELLIPSIS.test(text));
}

/** The nodes that the others have no match for. Each of those matches one, at its own place if it can. */
export function without(
  nodes: readonly VisibleNode[],
  others: readonly VisibleNode[],
  key: (node: VisibleNode) => string = keyOf,
): VisibleNode[] {
  const keyAtPlace = (node: VisibleNode): string => `${node.place}\n${key(node)}`;
  return unmatched(unmatched(nodes, others, keyAtPlace), unmatched(others, nodes, keyAtPlace), key);
}

function unmatched(
  nodes: readonly VisibleNode[],
  others: readonly VisibleNode[],
  key: (node: VisibleNode) => string,
): VisibleNode[] {
  const counts = new Map<string, number>();
  for (const other of others.map(key)) counts.set(other, (counts.get(other) ?? 0) + 1);
  return nodes.filter((node) => {
    const own = key(node);
    const left = counts.get(own) ?? 0;
    counts.set(own, left - 1);
    return left <= 0;
  });
}

/** The nodes whose shape none of the others has. */
export function unlike(nodes: readonly VisibleNode[], others: readonly VisibleNode[]): VisibleNode[] {
  const shapes = shapesOf(others);
  return nodes.filter((node) => !shapes.has(shapeOf(node)));
}

/** The nodes whose shape one of the others has. */
export function alike(nodes: readonly VisibleNode[], others: readonly VisibleNode[]): VisibleNode[] {
  const shapes = shapesOf(others);
  return nodes.filter((node) => shapes.has(shapeOf(node)));
}

export function textsOf(nodes: readonly VisibleNode[]): string[] {
  return [...new Set(nodes.filter(isText).map(({ text }) => text))];
}

/** Their first texts, or else what kind of thing they are. */
export function quote(nodes: readonly VisibleNode[]): string {
  const texts = textsOf(nodes).map((text) =>
    text.length > QUOTED.characters ? `“${text.slice(0, QUOTED.characters)}…”` : `“${text}”`,
  );
  const words = texts.length > 0 ? texts : [...new Set(nodes.map(nameOf))];
  return words.slice(0, QUOTED.nodes).join(', ') + (words.length > QUOTED.nodes ? ', …' : '');
}

function nameOf({ kind, text, place }: VisibleNode): string {
  return `<${kind === 'box' ? text.slice(0, 60) : place.split(' ').at(-1)}>`;
}
