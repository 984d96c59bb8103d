import { useEffect, useState } from 'preact/hooks';

/** The time. For as long as `ticking` holds, a new render follows at most `intervalMs` after the last. */
export function useNow(intervalMs: number, ticking: boolean): number {
  const [, setTick] = useState(0);
  useEffect(() => {
    if (!ticking) return undefined;
    const timer = setTimeout(() => setTick((tick) => tick + 1), intervalMs);
    return () => clearTimeout(timer);
  });
  return Date.now();
}
