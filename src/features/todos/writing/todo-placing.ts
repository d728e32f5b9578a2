import type { InputPath } from '../../../core/errors.ts';
import { DomainError, invalidInput } from '../../../core/errors.ts';
import { groupBy } from '../../../core/pacing/batches.ts';
import { assertRole, roleIn } from '../../lists/model/access.ts';
import { noSuchSection } from '../../lists/model/section.ts';
import type { Place, Todo } from '../model/todo.ts';
import type { TodoForest } from '../model/todo-forest.ts';
import { MAX_LEVELS, MAX_UNDER_ONE } from '../model/todo-forest.ts';
import type { TodoChangeSet } from './todo-change-set.ts';
import { positionsOfNew } from './todo-inserting.ts';

export const MAX_IN_LIST = 50_000;
export const MAX_IN_SHARED_LIST = 10_000;

export function refuse(path: InputPath, field: string, message: string): never {
  throw invalidInput([{ path: [...path, field], message }]);
}

export function assertFitsUnder(forest: TodoForest, parent: Todo, levels: readonly Todo[][], path: InputPath): void {
  const passed = forest.limitPassed(parent, levels);
  if (passed === 'levels') refuse(path, 'parentId', `Subtasks may go ${MAX_LEVELS} levels deep at most.`);
  if (passed)
    throw new DomainError('LIMIT_EXCEEDED', `A top-level todo may have ${MAX_UNDER_ONE} todos under it at most.`);
}

export async function assertRoomIn(changes: TodoChangeSet, listId: string | null, more: number): Promise<void> {
  if (listId === null) return;
  const isShared = changes.audienceOf(listId).guests.size > 0;
  const most = isShared ? MAX_IN_SHARED_LIST : MAX_IN_LIST;
  if ((await changes.stores.places.countIn(changes.tx, listId)) + more <= most) return;
  throw new DomainError('LIMIT_EXCEEDED', `A ${isShared ? 'shared ' : ''}list may hold ${most} todos at most.`);
}

export async function assertQuotaOf({ stores, tx }: TodoChangeSet, ownerId: string, more: number): Promise<void> {
  await stores.feed.include(tx, [ownerId]);
  await stores.quota.assertRoom(tx, ownerId, more);
}

/**
 * Throws unless the assignee can see the todo. A non-member and an unknown id get the same error, so the error does not
 * reveal whether an account exists.
 */
export function assertAssignable(changes: TodoChangeSet, { listId, assigneeId }: Todo, path: InputPath): void {
  if (assigneeId === null || roleIn(changes.audienceOf(listId), assigneeId)) return;
  refuse(path, 'assigneeId', listId ? 'Must be a member of the list.' : 'Must be you, in the inbox.');
}

/**
 * Returns the list of a section that a request names, or throws unless the user may put todos there. `lists` is from
 * `loadSections`, and `given` is what else the request says about the place.
 */
export function listOfSection(
  changes: TodoChangeSet,
  lists: ReadonlyMap<string, string>,
  given: Partial<Place> & { readonly sectionId: string },
  path: InputPath,
  index?: number,
): string {
  const { sectionId: id } = given;
  const listId = lists.get(id);
  if (!listId) throw noSuchSection(id, index);
  assertRole(roleIn(changes.audienceOf(listId), changes.userId), 'EDITOR', { id, index });
  if (given.parentId) refuse(path, 'sectionId', 'Only a top-level todo can be in a section.');
  if (given.listId !== undefined && given.listId !== listId)
    refuse(path, 'listId', 'Must be the section’s list, or be left out.');
  return listId;
}

/**
 * Places each new todo in its list, or under its parent. The parent may be another of the new todos. `fresh` maps each
 * todo's index in the mutation to the todo, and `pathOf` gives the input path of an index, for errors.
 * `afterIds` has, by index, the sibling that a todo is to follow.
 */
export async function placeNew(
  changes: TodoChangeSet,
  fresh: ReadonlyMap<number, Todo>,
  pathOf: (index: number) => InputPath,
  afterIds: readonly (string | null | undefined)[] = [],
): Promise<void> {
  const { forest } = changes;
  const todos = [...fresh.values()];
  await changes.loadLists(todos.map(({ listId }) => listId));
  await changes.loadTrees(todos.map(({ parentId }) => parentId));
  const sections = await changes.loadSections(todos.map(({ sectionId }) => sectionId));

  const indexOf = new Map([...fresh].map(([index, { id }]) => [id, index]));
  const begun = new Set<number>();
  const place = (index: number | undefined): void => {
    const todo = index === undefined ? undefined : fresh.get(index);
    if (index === undefined || !todo || forest.get(todo.id)) return;
    const { sectionId, parentId } = todo;
    const given = sectionId && { sectionId, parentId, listId: todo.listId ?? undefined };
    const listId = given ? listOfSection(changes, sections, given, pathOf(index), index) : todo.listId;
    if (begun.has(index)) refuse(pathOf(index), 'parentId', 'Would make a todo its own subtask.');
    begun.add(index);
    const { ownerId } = changes.audienceOf(listId, 'EDITOR', index);
    if (!parentId) {
      forest.set({ ...todo, listId, ownerId });
      return;
    }

    place(indexOf.get(parentId));
    const parent = changes.editable(parentId, index);
    if (listId && listId !== parent.listId)
      refuse(pathOf(index), 'listId', 'Must be the parent’s list, or be left out.');
    assertFitsUnder(forest, parent, [[todo]], pathOf(index));
    forest.set({ ...todo, listId: parent.listId, ownerId: parent.ownerId });
  };
  for (const [index, { id }] of fresh) {
    place(index);
    assertAssignable(changes, changes.current(id), pathOf(index));
  }

  const placed = todos.map(({ id }) => changes.current(id));
  for (const [listId, { length }] of groupBy(placed, (todo) => todo.listId))
    await assertRoomIn(changes, listId, length);
  for (const [ownerId, { length }] of groupBy(placed, (todo) => todo.ownerId))
    await assertQuotaOf(changes, ownerId, length);
  const positions = await positionsOfNew(
    changes,
    [...fresh].map(([index, { id }]) => ({
      todo: changes.current(id),
      afterId: afterIds[index],
      index,
      path: pathOf(index),
    })),
  );
  for (const todo of placed) changes.put({ ...todo, position: positions.get(todo.id) ?? todo.position });
}
