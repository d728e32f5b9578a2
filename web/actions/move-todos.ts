import type { Destination } from '../plan/edit.ts';
import { moveFault } from '../plan/move-rules.ts';
import { isIn, listName, type Todo } from '../plan/plan.ts';
import { outermost } from '../plan/tree.ts';
import type { Session } from '../session/session.ts';
import { showToast } from '../ui/overlays/toasts.tsx';
import { questionFor } from './confirmations.ts';
import { idsOf, nameOf } from './naming.ts';
import { perform } from './perform.ts';
import { editable } from './todo-actions.ts';

/** Moves todos with their subtasks. A move into another user's list asks first. */
export async function moveTodos(session: Session, named: readonly Todo[], to: Destination): Promise<void> {
  const plan = session.store.plan.get();
  const todos = outermost(plan, editable(session, named));
  const fault = moveFault(plan, todos, to);
  if (fault) showToast(fault);
  if (fault || todos.length === 0) return;

  const edits = [{ kind: 'move', ids: idsOf(todos), to }] as const;
  const changesList = todos.some(({ listId }) => listId !== to.listId);
  const message = changesList ? `Moved ${nameOf(todos)} to ${listName(plan, to.listId)}` : undefined;
  const ask = questionFor(edits, plan);
  if (!ask) return perform(session, edits, message);
  if (!(await ask())) return;
  // Only the other list's owner can move the todos back, so this makes no step to undo.
  void session.store.add(edits);
  if (message) showToast(message);
}

export async function moveToList(session: Session, todos: readonly Todo[], listId: string | null): Promise<void> {
  const elsewhere = todos.filter((todo) => todo.listId !== listId);
  if (elsewhere.length > 0) await moveTodos(session, elsewhere, { listId, parentId: null });
}

/** Moves todos to the end of a section of a list. With a null section, they go to the part that has no heading. */
export async function moveToSection(
  session: Session,
  todos: readonly Todo[],
  listId: string | null,
  sectionId: string | null,
): Promise<void> {
  const to = { listId, parentId: null, sectionId };
  const elsewhere = todos.filter((todo) => !isIn(todo, to) || todo.sectionId !== sectionId);
  if (elsewhere.length > 0) await moveTodos(session, elsewhere, to);
}
