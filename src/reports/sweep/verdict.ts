import type { LookComparer } from './compare-looks.ts';
import type { Look, Sight } from './look.ts';
import type { Verdict } from './results.ts';

export interface Observation {
  look: Look;
  /** Uncaught exceptions and unhandled rejections. */
  errors: string[];
}

export interface Baseline {
  /** The clean run at the same point, with the errors of all of it. */
  clean: Observation;
  /** The page while the endpoint was held. */
  held: Look | undefined;
  comparer: LookComparer;
}

const QUOTED_SIGHTS = 3;

/** The first verdict that applies. */
export function judge(
  { look, errors }: Observation,
  { clean, held, comparer }: Baseline,
): { verdict: Verdict; evidence: string } {
  const known = new Set(clean.errors.map(gistOf));
  const crash = errors.find((error) => !known.has(gistOf(error)));
  if (crash)
    return { verdict: 'crash', evidence: crash.split('\n').slice(0, 2).join(' ').replace(/\s+/g, ' ') };

  const [gone, added] = comparer.difference(clean.look, look);
  const looksHeld = held !== undefined && comparer.isSame(held, look);
  const isRegion = clean.look.some(({ isMain, isContent }) => isMain && isContent)
    ? (sight: Sight) => sight.isMain
    : () => true;
  const isEmpty =
    !look.some((sight) => isRegion(sight) && sight.isContent) && !added.some(({ isContent }) => isContent);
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

function quote(sights: Sight[]): string {
  const telling = sights.some(({ text }) => text) ? sights.filter(({ text }) => text) : sights;
  const words = new Set(
    telling.map(({ text, place }) => (text ? `“${text.slice(0, 100)}”` : `<${place.split(' ').at(-1)}>`)),
  );
  return [...words].slice(0, QUOTED_SIGHTS).join(', ') + (words.size > QUOTED_SIGHTS ? ', …' : '');
}
