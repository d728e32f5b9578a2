import type { Edit } from '../plan/edit.ts';
import { type List, listName, owns, type Plan, type Todo, todosOf } from '../plan/plan.ts';
import { confirm } from '../ui/overlays/questions.tsx';
import { nameOf } from './naming.ts';

// The questions before what cannot be taken back. An action asks them, and so does an undo that would do the same.

/** Restoring a list does not bring back its open invitations, which the replica does not know of. So this always asks. */
export function confirmListDeletion({ name, members }: List): Promise<boolean> {
  const isShared = members.length > 1;
  return confirm({
    title: `Delete “${name}”${isShared ? ' for everyone' : ''}?`,
    body: `${isShared ? 'Its members lose it too. ' : ''}You can restore it from the trash for 30 days, with its todos. Any links to join it stop working for good.`,
    action: 'Delete list',
    isDangerous: true,
  });
}

function confirmGivingAway(plan: Plan, todos: readonly Todo[], listId: string | null): Promise<boolean> {
  const owner = plan.lists.get(listId ?? '')?.members.find(({ role }) => role === 'OWNER')?.name ?? 'its owner';
  return confirm({
    title: `Give ${nameOf(todos)} to ${owner}?`,
    body: `“${listName(plan, listId)}” is ${owner}’s list. Its members will see what you move there, with notes, comments and files. Only ${owner} can move it out again, so you cannot undo this.`,
    action: 'Move',
    isDangerous: true,
  });
}

/** Returns the question that these edits need, or null. A list may have been shared or handed over since they were made. */
export function questionFor(edits: readonly Edit[], plan: Plan): (() => Promise<boolean>) | null {
  for (const edit of edits) {
    const list = edit.kind === 'deleteList' && plan.lists.get(edit.list.id);
    if (list && list.role === 'OWNER') return () => confirmListDeletion(list);
    if (edit.kind !== 'move' || !plan.lists.has(edit.to.listId ?? '') || owns(plan, edit.to.listId)) continue;
    const arriving = todosOf(plan, edit.ids).filter(({ listId }) => listId !== edit.to.listId);
    if (arriving.length > 0) return () => confirmGivingAway(plan, arriving, edit.to.listId);
  }
  return null;
}
