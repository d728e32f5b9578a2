import { type FocusEvent, type RefObject, useEffect, useLayoutEffect, useRef } from 'react';
import { useObserved } from '../state/use-observed.ts';
import { isTodoRow, type Row } from '../views/rows.ts';
import { useWorkspace } from './workspace.ts';

interface RowCursor {
  /** The index of the row that the keyboard is on, or -1. That row must stay drawn when it scrolls out of view. */
  readonly index: number;
  readonly onFocus: (event: FocusEvent) => void;
}

/** Keeps the focus with the workspace's cursor. If the focused row goes, the focus passes to the row that takes its place. */
export function useRowCursor(rows: readonly Row[], list: RefObject<HTMLElement | null>): RowCursor {
  const workspace = useWorkspace();
  const cursor = useObserved(workspace.cursor);
  const index = cursor ? rows.findIndex(({ key }) => key === cursor.id) : -1;
  const lastIndex = useRef(0);

  useLayoutEffect(() => {
    if (index >= 0) lastIndex.current = index;
    if (index >= 0 || !cursor) return;
    const next = rows.slice(lastIndex.current).find(isTodoRow) ?? rows.findLast(isTodoRow);
    const hasLostFocus = document.activeElement === document.body;
    workspace.cursor.set(next && hasLostFocus ? { id: next.key, takesFocus: true } : null);
  }, [workspace, rows, cursor, index]);

  useEffect(() => {
    if (!cursor?.takesFocus) return;
    const row = list.current?.querySelector(`[data-todo="${cursor.id}"]`);
    if (!row?.contains(document.activeElement))
      row?.querySelector<HTMLElement>('.todo-body')?.focus({ preventScroll: true });
    // After a click or a tap the list must not jump, so it follows the focus only for the keyboard.
    if (row?.querySelector(':focus-visible')) row.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  }, [cursor, list]);

  const onFocus = ({ target }: FocusEvent): void => {
    const id = target.closest<HTMLElement>('[data-todo]')?.dataset.todo;
    if (id && id !== workspace.cursor.get()?.id) workspace.cursor.set({ id, takesFocus: false });
  };
  return { index, onFocus };
}
