import { LIMITS } from './limits.ts';
import { canEditIn, listName, owns, type Place, type Plan, type Todo } from './plan.ts';
import { ancestorsOf, childrenOf } from './tree.ts';

/** Says why the server would refuse to move these todos to a place, or returns null. */
export function moveFault(plan: Plan, todos: readonly Todo[], { listId, parentId }: Place): string | null {
  if (!canEditIn(plan, listId)) return `You can read “${listName(plan, listId)}”, but not add to it.`;
  const held = todos.find((todo) => todo.listId !== listId && !owns(plan, todo.listId));
  if (held) return `Only the owner of “${listName(plan, held.listId)}” can move todos out of it.`;
  const parent = plan.todos.get(parentId ?? '');
  if (!parent) return null;
  const line = [parent, ...ancestorsOf(plan, parent)];
  if (todos.some((todo) => line.some(({ id }) => id === todo.id))) return 'A todo cannot be its own subtask.';
  if (todos.some(({ recurrence }) => recurrence)) return 'A todo that repeats cannot be a subtask.';
  const fits = todos.every((todo) => fitsIn(plan, todo, LIMITS.levels - line.length));
  return fits ? null : `Subtasks can go ${LIMITS.levels} levels deep at most.`;
}

export function canHaveSubtasks(plan: Plan, todo: Todo): boolean {
  return ancestorsOf(plan, todo).length + 1 < LIMITS.levels;
}

function fitsIn(plan: Plan, todo: Todo, levels: number): boolean {
  return levels > 0 && childrenOf(plan, todo.id).every((child) => fitsIn(plan, child, levels - 1));
}
