import type { Point } from './pointer-target.ts';

const EDGE_PX = 48;
const MOST_PX_PER_MS = 0.8;
/** After a frame that took longer, the board must not leap. */
const LONGEST_FRAME_MS = 50;

/** Returns from -1 at the start of a range to 1 at its end, and 0 away from both edges or outside the range. */
export function pullAt(at: number, start: number, end: number): number {
  if (at < start || at > end) return 0;
  return Math.max(0, 1 - (end - at) / EDGE_PX) - Math.max(0, 1 - (at - start) / EDGE_PX);
}

/**
 * Scrolls a board sideways, and the column under the pointer up or down, while the pointer is near an edge. dnd kit
 * would scroll only the column in which the drag began. Returns the function that stops it.
 */
export function scrollAtEdges(pointer: () => Point | null, onScroll: () => void): () => void {
  let before: number | undefined;
  const step = (now: number): void => {
    const distance = Math.min(now - (before ?? now), LONGEST_FRAME_MS) * MOST_PX_PER_MS;
    before = now;
    frame = requestAnimationFrame(step);
    const point = pointer();
    const under = point && document.elementFromPoint(point.x, point.y);
    const board = under?.closest('[data-board]');
    if (!point || !board) return;
    const { left, right } = board.getBoundingClientRect();
    const column = under?.closest('[data-section]')?.querySelector('.board-cards');
    const { top = 0, bottom = 0 } = column?.getBoundingClientRect() ?? {};
    const [sideways, down] = [pullAt(point.x, left, right), pullAt(point.y, top, bottom)];
    board.scrollBy(sideways * distance, 0);
    column?.scrollBy(0, down * distance);
    if (sideways || down) onScroll();
  };
  let frame = requestAnimationFrame(step);
  return () => cancelAnimationFrame(frame);
}
