import type { Destination } from '../plan/edit.ts';
import type { Plan, Todo } from '../plan/plan.ts';
import { ancestorsOf } from '../plan/tree.ts';
import type { Tree } from '../views/rows.ts';

/** On a board, `in` and `out` lead to the columns on the right and on the left. */
export type Direction = 'up' | 'down' | 'in' | 'out';

/** Returns the index in `tree.sections` of the section that a todo is in, or that its topmost parent is in. */
export function sectionIndexOf(plan: Plan, { sections }: Tree, todo: Todo): number {
  const { sectionId } = ancestorsOf(plan, todo).at(-1) ?? todo;
  return Math.max(
    0,
    sections.findIndex((row) => row.sectionId === sectionId),
  );
}

/**
 * Returns the place before the section's todo at `index`, or after its last. Positions run through the whole list, so the
 * neighbour must be a todo of that section. With none, the todos go last in the list, and so last in the section.
 */
export function placeInSection(tree: Tree, section: number, index: number): Destination | null {
  const row = tree.sections[section];
  if (!row) return null;
  const place = { listId: tree.listId, parentId: null, sectionId: row.sectionId };
  if (!tree.isOwnOrder) return place;
  const [next, last] = [row.todos[index], row.todos.at(-1)];
  return next ? { ...place, beforeId: next.id } : last ? { ...place, afterId: last.id } : place;
}

/**
 * Returns where todos go in one step: past a sibling or a heading, under the sibling above, or out beside their parent.
 * `todos` are in the order of `shown`. In another order than the user's own, a step up or down only changes the section.
 */
export function stepOf(
  plan: Plan,
  tree: Tree,
  shown: readonly Todo[],
  todos: readonly Todo[],
  direction: Direction,
): Destination | null {
  const [first] = todos;
  if (!first) return null;
  const isForward = direction === 'down' || (direction === 'in' && tree.columns !== undefined);
  const peers = todos.filter(({ parentId }) => parentId === first.parentId);
  const leader = (isForward && peers.at(-1)) || first;
  const section = sectionIndexOf(plan, tree, leader);
  const { sectionId = null, todos: topLevel = [] } = tree.sections[section] ?? {};
  const { listId, parentId } = leader;
  const siblings = parentId ? shown.filter((todo) => todo.parentId === parentId) : topLevel;
  const index = siblings.findIndex(({ id }) => id === leader.id);
  const place = parentId ? { listId, parentId } : { listId, parentId, sectionId };

  if (direction === 'in' || direction === 'out') {
    if (tree.columns) return parentId ? null : placeInSection(tree, section + (isForward ? 1 : -1), Math.max(index, 0));
    const [above, parent] = [siblings[index - 1], plan.todos.get(parentId ?? '')];
    if (direction === 'in') return above ? { listId, parentId: above.id } : null;
    return parent
      ? { listId, parentId: parent.parentId, afterId: parent.id, ...(!parent.parentId && { sectionId }) }
      : null;
  }

  const passed = tree.isOwnOrder && index >= 0 ? siblings[index + (isForward ? 1 : -1)] : undefined;
  if (passed) return isForward ? { ...place, afterId: passed.id } : { ...place, beforeId: passed.id };
  if (parentId || tree.columns) return null;
  return isForward ? placeInSection(tree, section + 1, 0) : placeInSection(tree, section - 1, Number.POSITIVE_INFINITY);
}
