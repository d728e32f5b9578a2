import type { Destination } from '../plan/edit.ts';
import { moveFault } from '../plan/move-rules.ts';
import { listName, owns, type Todo } from '../plan/plan.ts';
import { outermost } from '../plan/tree.ts';
import type { Session } from '../session/session.ts';
import { showToast } from '../ui/overlays/toasts.tsx';
import { confirmGivingAway } from './confirmations.ts';
import { idsOf, nameOf } from './naming.ts';
import { perform } from './perform.ts';
import { editable } from './todo-actions.ts';

/** Moves todos with their subtasks, and returns whether it did. A move into another user's list asks first. */
export async function moveTodos(session: Session, named: readonly Todo[], to: Destination): Promise<boolean> {
  const plan = session.store.plan.get();
  const todos = outermost(plan, editable(session, named));
  const fault = moveFault(plan, todos, to);
  if (fault) showToast(fault);
  if (fault || todos.length === 0) return false;

  const edits = [{ kind: 'move', ids: idsOf(todos), to }] as const;
  const arriving = todos.filter(({ listId }) => listId !== to.listId);
  const message = `Moved ${nameOf(todos)} to ${listName(plan, to.listId)}`;
  if (arriving.length === 0 || owns(plan, to.listId)) {
    perform(session, edits, arriving.length > 0 ? message : undefined);
    return true;
  }

  if (!(await confirmGivingAway(plan, arriving, to.listId))) return false;
  void session.store.add(edits);
  showToast(message);
  return true;
}

export async function moveToList(session: Session, todos: readonly Todo[], listId: string | null): Promise<void> {
  const elsewhere = todos.filter((todo) => todo.listId !== listId);
  if (elsewhere.length > 0) await moveTodos(session, elsewhere, { listId, parentId: null });
}
