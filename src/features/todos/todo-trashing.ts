import { inBatches } from '../../core/batches.ts';
import { now } from '../../core/values.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { TodoList } from '../lists/list.ts';
import type { Todo } from './todo.ts';
import { isLive, restored, trashed } from './todo.ts';
import type { TodoChangeSet, TodoStores } from './todo-change-set.ts';
import { writeCompanions } from './todo-change-set.ts';
import { gapAt, positionIn } from './todo-ordering.ts';
import { assertRoomIn } from './todo-placing.ts';

/** Trashes live todos and all under them. `named` may hold a parent and its child, which then go together. */
export async function trash(changes: TodoChangeSet, named: readonly Todo[]): Promise<void> {
  const { forest, at } = changes;
  await changes.loadUnder(named);
  const under = new Set(named.flatMap(({ id }) => forest.under(id)).map(({ id }) => id));
  for (const todo of named.filter(({ id }) => !under.has(id))) {
    // Children first: the database refuses a live subtask of a trashed parent after each batch.
    for (const each of forest.under(todo.id).reverse()) changes.put(trashed(each, at, true));
    changes.put(trashed(todo, at));
  }
}

/** Brings back a todo and those that went with it: under its parent if it can be, and otherwise at the top level. */
export async function restore(changes: TodoChangeSet, todo: Todo): Promise<void> {
  const { forest, stores, tx, ownerId, at } = changes;
  await changes.loadTrees([todo.id]);
  const levels = forest.levelsUnder(todo.id, (each) => each.trashedWithParent);
  await assertRoomIn(changes, todo.listId, levels.flat().length + 1);

  const parent = forest.get(todo.parentId);
  const keepsParent = parent && isLive(parent) && !forest.limitPassed(parent, todo, levels);
  const place = { listId: todo.listId, parentId: keepsParent ? parent.id : null };
  let { position } = todo;
  if (place.parentId !== todo.parentId) {
    position = await stores.places.lastPosition(tx);
  } else if ((await stores.places.siblings(tx, ownerId, place, { from: position }, 1))[0]?.position === position) {
    // Another todo has moved into the gap that it left.
    position = await positionIn(changes, place, await gapAt(changes, place, { after: position }));
  }
  changes.put({ ...restored(todo, at), ...place, position });
  for (const each of levels.flat()) changes.put(restored(each, at));
}

/** Moves a list's todos to the trash, and out of the list. They can be too many for a change set, and so go in batches. */
export async function emptyList(stores: TodoStores, tx: Transaction, { id, ownerId }: TodoList): Promise<void> {
  const members = await stores.places.membersOf(tx, id);
  const parentOf = new Map(members.map((member) => [member.id, member.parentId]));
  const depthOf = (each: string | null | undefined): number => (each ? 1 + depthOf(parentOf.get(each)) : 0);
  const childrenFirst = members
    .map((member) => ({ ...member, depth: depthOf(member.id) }))
    .sort((one, other) => other.depth - one.depth);

  const at = now();
  for (const batch of inBatches(childrenFirst)) {
    const lastSeq = await stores.feed.advance(tx, ownerId, batch.length);
    const emptied = await stores.places.trashOutOfList(
      tx,
      batch.map((member) => member.id),
      lastSeq,
      at,
    );
    const wasLive = new Set(batch.flatMap((member) => (member.deletedAt === null ? member.id : [])));
    await writeCompanions(
      stores,
      tx,
      emptied.map((todo) => [{ ...todo, listId: id, deletedAt: wasLive.has(todo.id) ? null : todo.deletedAt }, todo]),
    );
  }
}
