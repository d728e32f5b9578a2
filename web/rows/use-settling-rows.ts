import { type RefObject, useLayoutEffect, useRef } from 'react';
import type { Row } from '../views/rows.ts';

/** About the time that a person needs to notice a change, and to stop a tap that is under way. */
const SETTLE_MS = 400;
const SLIDE_MS = 150;
const LONGEST_SLIDE_PX = 300;

/** When rows above it come or go, a row slides to its new place. Its checkbox ignores taps meanwhile, as they were aimed at another. */
export function useSettlingRows(rows: readonly Row[], list: RefObject<HTMLElement | null>): void {
  const places = useRef(new WeakMap<Element, { index: string | undefined; top: number }>());
  const drawnRows = useRef(rows);
  useLayoutEffect(() => {
    const haveChanged = drawnRows.current !== rows;
    drawnRows.current = rows;
    for (const item of list.current?.querySelectorAll<HTMLElement>('[data-row]') ?? []) {
      const before = places.current.get(item);
      const now = { index: item.dataset.index, top: Number.parseFloat(item.style.top) };
      places.current.set(item, now);
      if (!haveChanged || !before || before.index === now.index) continue;
      item.querySelector('.todo-check')?.animate({ pointerEvents: ['none', 'none'] }, SETTLE_MS);
      const distance = before.top - now.top;
      if (Math.abs(distance) < LONGEST_SLIDE_PX && !matchMedia('(prefers-reduced-motion)').matches)
        item.animate({ translate: [`0 ${distance}px`, '0 0'] }, { duration: SLIDE_MS, easing: 'ease-out' });
    }
  });
}
