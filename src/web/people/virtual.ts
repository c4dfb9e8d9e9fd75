import { elementScroll, observeElementOffset, observeElementRect, Virtualizer } from '@tanstack/virtual-core';
import type { RefObject } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';

const ROW_HEIGHT = 60;

/** A hidden list reads as unscrolled, and gets its place back with no scroll event. So it is read again when shown. */
function observeOffset(
  rows: Virtualizer<HTMLElement, HTMLElement>,
  report: (offset: number, isScrolling: boolean) => void,
) {
  const list = rows.scrollElement;
  if (!list) return undefined;
  const stopObserving = observeElementOffset(rows, report);
  const resizes = new ResizeObserver(() => report(list.scrollTop, false));
  resizes.observe(list);
  return () => {
    stopObserving?.();
    resizes.disconnect();
  };
}

/** Says which of `count` rows are in sight, so that only those are drawn. */
export function useVirtualRows(scroller: RefObject<HTMLElement | null>, count: number) {
  const [, redraw] = useState({});
  const options = {
    count,
    overscan: 6,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    observeElementRect,
    observeElementOffset: observeOffset,
    scrollToFn: elementScroll,
    onChange: () => redraw({}),
  };
  const [rows] = useState(() => new Virtualizer<HTMLElement, HTMLElement>(options));
  rows.setOptions(options);
  useLayoutEffect(() => rows._didMount(), []);
  useLayoutEffect(() => rows._willUpdate());
  return rows;
}
