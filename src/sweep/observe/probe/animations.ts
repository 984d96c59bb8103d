import { allRoots } from './shadow-roots.ts';

/** One this short only leads from one state to the next. A longer one may show a toast and hide it again. */
const TRANSITION_MS = 1000;
const LOOKS_AT_EACH = 8;

function running(): Animation[] {
  return allRoots()
    .flatMap((root) => root.getAnimations())
    .filter(({ playState, playbackRate }) => playState === 'running' && playbackRate !== 0);
}

/** Not a number for one that follows scrolling. */
function lengthOf({ effect }: Animation): number {
  const end = effect?.getComputedTiming().endTime;
  return typeof end === 'number' ? end : Number.NaN;
}

const finite = (): Animation[] => running().filter((animation) => Number.isFinite(lengthOf(animation)));

/** Gives whether there was any. */
export function finishTransitions(): boolean {
  const short = finite().filter((animation) => lengthOf(animation) <= TRANSITION_MS);
  for (const animation of short) animation.finish();
  return short.length > 0;
}

/** How long until a longer animation is worth another look. */
export function untilAnimationsMove(): number {
  return finite().reduce(
    (first, animation) => Math.min(first, lengthOf(animation) / LOOKS_AT_EACH),
    Infinity,
  );
}

export function skipAnimations(ms: number): void {
  for (const animation of finite())
    animation.currentTime = Number(animation.currentTime) + ms * animation.playbackRate;
}

/** The elements that move without end, as spinners and skeletons do. */
export function endlesslyMoving(): Set<Element> {
  return new Set(
    running()
      .filter((animation) => lengthOf(animation) === Infinity)
      .flatMap(({ effect }) => (effect as KeyframeEffect).target ?? []),
  );
}
