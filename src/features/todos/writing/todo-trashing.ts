import { pacer } from '../../../core/pacing/pace.ts';
import { assertRole } from '../../lists/model/access.ts';
import type { Todo } from '../model/todo.ts';
import { isLive, restored, trashed } from '../model/todo.ts';
import type { TodoChangeSet } from './todo-change-set.ts';
import { gapAt, positionIn } from './todo-ordering.ts';
import { assertRoomIn } from './todo-placing.ts';

/**
 * Trashes live todos and their descendants. If `named` has both a todo and its ancestor, the todo counts as trashed
 * with its parent.
 */
export async function trash(changes: TodoChangeSet, named: readonly Todo[]): Promise<void> {
  const { forest, at } = changes;
  await changes.loadUnder(named);
  const under = new Set(named.flatMap(({ id }) => forest.under(id)).map(({ id }) => id));
  const pace = pacer();
  for (const todo of named.filter(({ id }) => !under.has(id))) {
    await pace();
    // Children first: after each batch, a trigger rejects a live subtask whose parent is trashed.
    for (const each of forest.under(todo.id).reverse()) changes.put(trashed(each, at, true));
    changes.put(trashed(todo, at));
  }
}

/**
 * Restores a todo and the subtasks that were trashed with it: under its parent if possible, and otherwise at the top
 * level.
 */
export async function restore(changes: TodoChangeSet, todo: Todo): Promise<void> {
  const { forest, stores, tx, userId, at } = changes;
  assertRole(changes.roleFor(todo), 'EDITOR', { id: todo.id, index: 0 });
  await changes.loadTrees([todo.id]);
  const levels = forest.levelsUnder(todo.id, (each) => each.trashedWithParent && each.listId === todo.listId);
  await assertRoomIn(changes, todo.listId, levels.flat().length + 1);

  const parent = forest.get(todo.parentId);
  // An import can put a trashed subtask under a todo of a deleted list. It stays in the inbox when that list returns.
  const keepsParent =
    parent && isLive(parent) && parent.listId === todo.listId && !forest.limitPassed(parent, [[todo], ...levels]);
  const place = { listId: todo.listId, parentId: keepsParent ? parent.id : null };
  let { position } = todo;
  if (place.parentId !== todo.parentId) {
    position = await stores.places.lastPosition(tx);
  } else if ((await stores.places.siblings(tx, userId, place, { from: position }, 1))[0]?.position === position) {
    // Another todo has taken this todo's old position, so place it right after that one.
    position = await positionIn(changes, place, await gapAt(changes, place, { after: position }));
  }
  changes.put({ ...restored(todo, at), ...place, position });
  for (const each of levels.flat()) changes.put(restored(each, at));
}
