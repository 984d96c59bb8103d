import { elementScroll, observeElementOffset, observeElementRect, Virtualizer } from '@tanstack/virtual-core';
import type { RefObject } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { useEndPin } from './use-end-pin.ts';

export const ROW_HEIGHT = 21;

export interface VirtualRows {
  scroller: RefObject<HTMLDivElement | null>;
  items: { index: number; key: number }[];
  scrollTo(index: number): void;
}

/** Rows of one height, of which only those in sight exist. A list that `follows` stays at its end once it is there, unless it `isPaused`. */
export function useVirtualRows(
  count: number,
  { headerHeight = 0, follows = true, isPaused = false } = {},
): VirtualRows {
  const scroller = useRef<HTMLDivElement>(null);
  const pin = useEndPin(scroller, follows);
  if (pin) pin.isPaused = isPaused;
  const drawn = useRef({ count: 0, first: 0, last: -1, keyOffset: 0 });
  const [, rerender] = useState({});
  const [virtualizer] = useState(
    () =>
      new Virtualizer<HTMLDivElement, HTMLElement>({
        count,
        overscan: 4,
        paddingStart: headerHeight,
        scrollPaddingStart: headerHeight,
        getScrollElement: () => scroller.current,
        estimateSize: () => ROW_HEIGHT,
        observeElementRect,
        observeElementOffset,
        scrollToFn: elementScroll,
        onChange(changed) {
          const { first, last } = boundsOf(changed.getVirtualIndexes());
          if (first !== drawn.current.first || last !== drawn.current.last) rerender({});
        },
      }),
  );
  virtualizer.setOptions({ ...virtualizer.options, count });

  const before = drawn.current;
  const goesToEnd = count !== before.count && pin?.holds() && !isPaused;
  const end = Math.max(0, virtualizer.getTotalSize() - (virtualizer.scrollRect?.height ?? 0));
  // Ahead of the scrolling itself, or the rows of the old place would be drawn first.
  if (goesToEnd) virtualizer.scrollOffset = end;

  const indexes = virtualizer.getVirtualIndexes();
  const { first, last } = boundsOf(indexes);
  // After a leap the old rows' elements are filled anew, which spares styling a screenful of new ones.
  const hasLeapt = first > before.last || last < before.first;
  const keyOffset = before.keyOffset + (hasLeapt ? before.first - first : 0);
  // What came during a pause is caught up with after it.
  drawn.current = { count: isPaused ? before.count : count, first, last, keyOffset };

  useLayoutEffect(() => virtualizer._didMount(), [virtualizer]);
  useLayoutEffect(() => {
    virtualizer._willUpdate();
    if (goesToEnd) pin?.goToEnd();
  });

  return {
    scroller,
    items: indexes.map((index) => ({ index, key: index + keyOffset })),
    scrollTo: (index) => virtualizer.scrollToIndex(index),
  };
}

function boundsOf(indexes: number[]): { first: number; last: number } {
  return { first: indexes[0] ?? 0, last: indexes.at(-1) ?? -1 };
}
