import type { Destination } from '../plan/edit.ts';
import { moveFault } from '../plan/move-rules.ts';
import { listName, owns, type Todo } from '../plan/plan.ts';
import { outermost } from '../plan/tree.ts';
import type { Session } from '../session/session.ts';
import { confirm } from '../ui/overlays/questions.tsx';
import { showToast } from '../ui/overlays/toasts.tsx';
import { idsOf, nameOf, perform } from './perform.ts';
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

  const owner = plan.lists.get(to.listId ?? '')?.members.find(({ role }) => role === 'OWNER')?.name ?? 'its owner';
  const isSure = await confirm({
    title: `Give ${nameOf(arriving)} to ${owner}?`,
    body: `“${listName(plan, to.listId)}” is ${owner}’s list. Its members will see what you move there, with notes, comments and files. Only ${owner} can move it out again, so you cannot undo this.`,
    action: 'Move',
    isDangerous: true,
  });
  if (!isSure) return false;
  void session.store.add(edits);
  showToast(message);
  return true;
}
