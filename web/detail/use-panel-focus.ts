import { useEffect } from 'react';
import { useWorkspace } from '../rows/workspace.ts';
import { usePlan } from '../session/use-session.ts';
import { currentRoute } from '../shell/route.ts';

/** True if the latest panel ended because another todo was opened. */
let isReplacingTodo = false;

/** Gives the focus to the panel's body, which opens no keyboard on a phone, and back to the row when the panel closes. */
export function usePanelFocus(todoId: string): void {
  const workspace = useWorkspace();
  const isLoaded = usePlan().todos.has(todoId);
  useEffect(() => {
    // The keys that step through the rows go on from the open todo, however it was opened.
    const hasRow = isLoaded && workspace.rows.some(({ key }) => key === todoId);
    if (hasRow && workspace.cursor.get()?.id !== todoId) workspace.cursor.set({ id: todoId, takesFocus: false });
  }, [workspace, todoId, isLoaded]);
  useEffect(() => {
    // The arrow keys scroll the panel, so a user who steps through the rows with them must stay on the rows.
    if (!(isReplacingTodo && document.activeElement?.closest('.todo-row'))) focusPanel();
    return () => {
      isReplacingTodo = currentRoute().todoId !== null;
      const cursor = workspace.cursor.get();
      const hasLostFocus = !isReplacingTodo && document.activeElement === document.body;
      if (cursor && hasLostFocus) workspace.cursor.set({ id: cursor.id, takesFocus: true });
    };
  }, [workspace]);
}

/** Call this to leave a field, and before removing an element that has the focus. */
export function focusPanel(): void {
  document.querySelector<HTMLElement>('.detail')?.focus({ preventScroll: true });
}
