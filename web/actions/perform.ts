import type { Edit } from '../plan/edit.ts';
import type { Todo } from '../plan/plan.ts';
import type { Session } from '../session/session.ts';
import type { UndoStep } from '../session/undo-history.ts';
import { showToast } from '../ui/overlays/toasts.tsx';

/** Makes edits as one step that can be undone. With a message, a toast confirms them and offers the undo. */
export function perform(session: Session, edits: readonly Edit[], message?: string): void {
  const step = session.history.perform(edits);
  if (step && message) showToast(message, { label: 'Undo', run: () => undo(session, step) });
}

export function undo(session: Session, step?: UndoStep): void {
  const undone = session.history.undo(step);
  showToast(undone ? `Undone: ${undone.label}` : 'Nothing to undo');
}

export function nameOf(todos: readonly Todo[]): string {
  return todos.length === 1 ? `“${todos[0]?.title}”` : `${todos.length.toLocaleString()} todos`;
}

export function idsOf(todos: readonly Todo[]): string[] {
  return todos.map(({ id }) => id);
}
