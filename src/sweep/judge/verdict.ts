import type { SnapshotComparer } from '../observe/compare-snapshots.ts';
import type { Observation, PageSnapshot, VisibleNode } from '../observe/page-snapshot.ts';
import type { Verdict } from './results.ts';

export interface References {
  /** The clean run at the same point, with the errors of all of it. */
  clean: Observation;
  /** The page while the endpoint was held. */
  held: PageSnapshot | undefined;
  comparer: SnapshotComparer;
}

export interface Judgement {
  verdict: Verdict;
  evidence: string;
}

const QUOTED_NODES = 3;

/** The first verdict that applies. */
export function judge({ snapshot, errors }: Observation, { clean, held, comparer }: References): Judgement {
  const known = new Set(clean.errors.map(gistOf));
  const crash = errors.find((error) => !known.has(gistOf(error)));
  if (crash)
    return { verdict: 'crash', evidence: crash.split('\n').slice(0, 2).join(' ').replace(/\s+/g, ' ') };

  const [gone, added] = comparer.difference(clean.snapshot, snapshot);
  const looksHeld = held !== undefined && comparer.isSame(held, snapshot);
  const isRegion = clean.snapshot.some(({ isMain, isContent }) => isMain && isContent)
    ? (node: VisibleNode) => node.isMain
    : () => true;
  const isEmpty =
    !snapshot.some((node) => isRegion(node) && node.isContent) && !added.some(({ isContent }) => isContent);
  // Boxes that stand as they did while loading are a skeleton, not an empty frame.
  if (isEmpty && gone.some(({ isContent }) => isContent) && !(looksHeld && added.length > 0))
    return { verdict: 'blank', evidence: `Gone: ${quote(gone)}` };

  if (gone.length + added.length === 0)
    return { verdict: 'unchanged', evidence: 'It looks as it does in the clean run' };
  if (looksHeld)
    return {
      verdict: 'stuck',
      evidence: `It still looks as it did while the request was held${added.length > 0 ? `: ${quote(added)}` : ''}`,
    };
  return {
    verdict: 'changed',
    evidence: added.length > 0 ? `Shows: ${quote(added)}` : `Gone: ${quote(gone)}`,
  };
}

/** The message, less the stack and the numbers that differ from run to run. */
function gistOf(error: string): string {
  return (error.split('\n')[0] ?? '').replace(/\d+/g, '0');
}

function quote(nodes: VisibleNode[]): string {
  const telling = nodes.some(({ text }) => text) ? nodes.filter(({ text }) => text) : nodes;
  const words = new Set(
    telling.map(({ text, place }) => (text ? `“${text.slice(0, 100)}”` : `<${place.split(' ').at(-1)}>`)),
  );
  return [...words].slice(0, QUOTED_NODES).join(', ') + (words.size > QUOTED_NODES ? ', …' : '');
}
