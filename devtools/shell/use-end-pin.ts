import type { RefObject } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';

const SLACK_PX = 10;

/** Keeps a box at its end, from when it gets there until the user scrolls up. */
class EndPin {
  isPaused = false;
  #isOn = true;
  #top = 0;

  constructor(private readonly scroller: RefObject<HTMLElement | null>) {}

  /** Being away from the end is not enough to let go: the box also shrinks, as when a request is held. */
  holds(): boolean {
    const box = this.scroller.current;
    if (!box) return this.#isOn;
    if (box.scrollTop + box.clientHeight >= box.scrollHeight - SLACK_PX) this.#isOn = true;
    else if (box.scrollTop < this.#top) this.#isOn = false;
    this.#top = box.scrollTop;
    return this.#isOn;
  }

  goToEnd(): void {
    const box = this.scroller.current;
    box?.scrollTo(0, box.scrollHeight);
    this.#top = box?.scrollTop ?? 0;
  }
}

export function useEndPin(scroller: RefObject<HTMLElement | null>, isWanted: boolean): EndPin | undefined {
  const [pin] = useState(() => (isWanted ? new EndPin(scroller) : undefined));
  useLayoutEffect(() => {
    const box = scroller.current;
    if (!box || !pin) return undefined;
    const observer = new ResizeObserver(() => pin.holds() && !pin.isPaused && pin.goToEnd());
    observer.observe(box);
    box.addEventListener('scroll', () => pin.holds());
    return () => observer.disconnect();
  }, []);
  return pin;
}
