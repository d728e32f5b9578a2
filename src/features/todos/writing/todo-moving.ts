import { BATCH_SIZE } from '../../../core/pacing/batches.ts';
import { pacer } from '../../../core/pacing/pace.ts';
import { assertRole, roleIn } from '../../lists/model/access.ts';
import type { Todo } from '../model/todo.ts';
import { isLive, isSamePlace, LAST, revised } from '../model/todo.ts';
import type { TodoChangeSet } from './todo-change-set.ts';
import type { Move } from './todo-destination.ts';
import { destinationOf, wantedGap } from './todo-destination.ts';
import { areInGap, positionsIn } from './todo-ordering.ts';
import { assertQuotaOf, assertRoomIn } from './todo-placing.ts';

/**
 * Moves live todos, with their subtasks, so that they end side by side in the order of `ids`. A named subtask leaves
 * its parent, even if that is named too. If the todos are already in the wanted place, section and order, nothing changes.
 */
export async function move(changes: TodoChangeSet, ids: readonly string[], wanted: Move): Promise<void> {
  const named = [...new Set(ids)].map((id) => changes.current(id));
  if (named.length === 0) return;
  const place = await destinationOf(changes, named, wanted);
  const leaving = named.filter(({ listId }) => listId !== place.listId);
  for (const todo of leaving) assertRole(changes.roleFor(todo), 'OWNER', { id: todo.id, index: ids.indexOf(todo.id) });

  const gap = await wantedGap(changes, named, place, wanted);
  const held = named.map(({ position }) => position);
  const isInPlace = named.every((todo) => isSamePlace(todo, place)) && !held.includes(LAST) && areInGap(held, gap);
  const sectionOf = (todo: Todo): string | null => {
    const { sectionId = isSamePlace(todo, place) ? todo.sectionId : null } = wanted;
    return sectionId;
  };
  const positions = isInPlace ? held : await positionsIn(changes, place, gap, named.length, ids);
  const placed = named
    .map((todo, index) => ({
      ...todo,
      ...place,
      sectionId: sectionOf(todo),
      position: positions[index] ?? todo.position,
    }))
    .filter(({ id, sectionId }) => !isInPlace || sectionId !== changes.current(id).sectionId);

  const isLeaving = ({ id }: Todo): boolean => changes.current(id).listId !== place.listId;
  const arriving = placed.filter(isLeaving);
  for (const todo of placed.filter((each) => !isLeaving(each))) changes.put(revised(todo, changes.at));
  if (arriving.length > 0) await changeList(changes, arriving, place.listId);
}

/** Takes todos to another list, with their subtasks. Each todo in `arriving` has its new parent and position already. */
async function changeList(changes: TodoChangeSet, arriving: readonly Todo[], listId: string | null): Promise<void> {
  const { forest, at } = changes;
  const ids = new Set(arriving.map(({ id }) => id));
  await changes.loadUnder(arriving);
  // Deeper todos go first. A named subtask must have left its parent by the time that the parent is written.
  const depthOf = ({ id }: Todo): number => forest.lineOf(changes.current(id)).length;
  const trees = arriving
    .toSorted((one, other) => depthOf(other) - depthOf(one))
    .map((todo) => [todo, ...forest.under(todo.id, (each) => isLive(each) && !ids.has(each.id))]);
  const all = trees.flat();
  const audience = changes.audienceOf(listId);
  const { ownerId } = audience;
  const givenAway = all.filter((todo) => todo.ownerId !== ownerId).map(({ id }) => id);
  await assertRoomIn(changes, listId, all.length);
  if (givenAway.length > 0) await assertQuotaOf(changes, ownerId, givenAway.length);

  const pace = pacer();
  for (const tree of trees) {
    await pace();
    // Triggers check trees after each statement, so a tree must not be split between two batches of a write.
    if (changes.unwritten + tree.length > BATCH_SIZE) await changes.write();
    for (const todo of tree) {
      const assigneeId = todo.assigneeId && roleIn(audience, todo.assigneeId) ? todo.assigneeId : null;
      changes.put({ ...revised(todo, at), listId, ownerId, assigneeId });
    }
  }
  if (givenAway.length > 0) await unlink(changes, givenAway);
  for (const leftBehind of all.flatMap(({ id }) => forest.childrenOf(id).filter((child) => !isLive(child))))
    changes.put({ ...revised(leftBehind, at), parentId: null, trashedWithParent: false });
}

/**
 * Clears each `nextOccurrenceId` that links one of these todos, which have a new owner, with a todo that did not move.
 * Linked todos must have the same owner, so that one feed lock covers both.
 */
async function unlink(changes: TodoChangeSet, ids: readonly string[]): Promise<void> {
  const moved = new Set(ids);
  const earlier = changes.remember(await changes.stores.todos.previousOccurrencesOf(changes.tx, changes.userId, ids));
  await changes.loadLists(earlier.map(({ listId }) => listId));
  for (const todo of [...earlier, ...ids.map((id) => changes.current(id))]) {
    if (todo.nextOccurrenceId && moved.has(todo.id) !== moved.has(todo.nextOccurrenceId))
      changes.put({ ...revised(todo, changes.at), nextOccurrenceId: null });
  }
}
