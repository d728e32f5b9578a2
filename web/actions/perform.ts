import type { Edit } from '../plan/edit.ts';
import type { Session } from '../session/session.ts';
import { showToast } from '../ui/overlays/toasts.tsx';
import { questionFor } from './confirmations.ts';

/** Makes edits as one step that can be undone. With a message, a toast confirms them and offers the undo. */
export function perform(session: Session, edits: readonly Edit[], message?: string): void {
  const step = session.history.perform(edits);
  if (step && message) showToast(message, { label: 'Undo', run: () => undo(session, step) });
}

/** Undoes a step, by default the latest. */
export async function undo(session: Session, step = session.history.steps.get().at(-1)): Promise<void> {
  const ask = questionFor(step?.edits ?? [], session.store.plan.get());
  if (ask && !(await ask())) return;
  const undone = session.history.undo(step);
  if (undone) showToast(`Undone: ${undone.label}`, { label: 'Redo', run: () => redo(session) });
  else showToast('Nothing to undo');
}

export async function redo(session: Session): Promise<void> {
  const ask = questionFor(session.history.nextRedo, session.store.plan.get());
  if (ask && !(await ask())) return;
  const step = session.history.redo();
  if (step) showToast(`Redone: ${step.label}`, { label: 'Undo', run: () => undo(session, step) });
  else showToast('Nothing to redo');
}
