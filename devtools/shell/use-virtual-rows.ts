import {
  elementScroll,
  observeElementOffset,
  observeElementRect,
  type VirtualItem,
  Virtualizer,
} from '@tanstack/virtual-core';
import type { RefObject } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';

export const ROW_HEIGHT = 21;

export interface VirtualRows {
  scroller: RefObject<HTMLDivElement | null>;
  items: VirtualItem[];
  scrollTo(index: number): void;
}

/** Rows of one height, of which only those in sight exist. A list scrolled to its end follows new rows. */
export function useVirtualRows(count: number, headerHeight = 0): VirtualRows {
  const scroller = useRef<HTMLDivElement>(null);
  const [, rerender] = useState({});
  const [virtualizer] = useState(
    () =>
      new Virtualizer<HTMLDivElement, HTMLElement>({
        count,
        overscan: 6,
        paddingStart: headerHeight,
        scrollPaddingStart: headerHeight,
        getScrollElement: () => scroller.current,
        estimateSize: () => ROW_HEIGHT,
        observeElementRect,
        observeElementOffset,
        scrollToFn: elementScroll,
        onChange: () => rerender({}),
      }),
  );
  virtualizer.setOptions({ ...virtualizer.options, count });

  const box = scroller.current;
  const wasAtEnd = !box || box.scrollTop + box.clientHeight >= box.scrollHeight - ROW_HEIGHT / 2;
  useLayoutEffect(() => virtualizer._didMount(), [virtualizer]);
  useLayoutEffect(() => virtualizer._willUpdate());
  useLayoutEffect(() => {
    if (wasAtEnd) scroller.current?.scrollTo(0, count * ROW_HEIGHT);
  }, [count]);

  return {
    scroller,
    items: virtualizer.getVirtualItems(),
    scrollTo: (index) => virtualizer.scrollToIndex(index),
  };
}
