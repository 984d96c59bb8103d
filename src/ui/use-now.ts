import { useEffect, useState } from 'preact/hooks';

/** The time, with a new render every so often for as long as `ticking` holds. */
export function useNow(intervalMs: number, ticking: boolean): number {
  const [, setTick] = useState(0);
  useEffect(() => {
    if (!ticking) return undefined;
    const timer = setInterval(() => setTick((tick) => tick + 1), intervalMs);
    return () => clearInterval(timer);
  }, [intervalMs, ticking]);
  return Date.now();
}
