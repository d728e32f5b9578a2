import type { Place, Todo } from '../model/todo.ts';
import { assertLive, isLive, isSamePlace } from '../model/todo.ts';
import { MAX_LEVELS } from '../model/todo-forest.ts';
import type { TodoChangeSet } from './todo-change-set.ts';
import type { Gap } from './todo-ordering.ts';
import { gapAt } from './todo-ordering.ts';
import { assertFitsUnder, listOfSection, refuse } from './todo-placing.ts';

/**
 * Where to move todos. If `listId` or `parentId` is left out, it stays the same. But a move to another list with no
 * `parentId` goes to the top level, and a todo always goes to the list of its new parent or section.
 */
export interface Move extends Partial<Place> {
  /** If this is left out, a todo keeps its section for as long as it stays at the top level of its list. */
  readonly sectionId?: string | null;
  readonly afterId?: string | null;
  readonly beforeId?: string | null;
}

/** Returns the one place to which all the todos go. Throws if the user may not put them there, or they do not fit. */
export async function destinationOf(changes: TodoChangeSet, todos: readonly Todo[], wanted: Move): Promise<Place> {
  const { sectionId } = wanted;
  if (sectionId) {
    const lists = await changes.loadSections([sectionId]);
    return { listId: listOfSection(changes, lists, { ...wanted, sectionId }, ['input']), parentId: null };
  }

  const origin = await originOf(changes, todos, wanted);
  const { listId = origin?.listId ?? null } = wanted;
  const { parentId = listId === origin?.listId ? origin.parentId : null } = wanted;
  if (!origin && wanted.listId === undefined && !parentId)
    refuse(['input'], 'listId', 'Must be given, since the todos are in different lists.');
  await changes.loadLists([listId]);
  changes.audienceOf(listId, 'EDITOR');
  if (!parentId) return { listId, parentId };

  const adopted = todos.filter((todo) => todo.parentId !== parentId);
  await (adopted.length > 0 ? changes.loadTrees([parentId, ...adopted.map(({ id }) => id)]) : changes.load([parentId]));
  const parent = changes.editable(parentId);
  if (wanted.listId !== undefined && listId !== parent.listId)
    refuse(['input'], 'listId', 'Must be the parent’s list, or be left out.');
  if (adopted.length > 0) assertAdoptable(changes, parent, adopted);
  return { listId: parent.listId, parentId };
}

/**
 * Returns the place from which the parts that a move leaves out are taken. It is the todos' own place if they are
 * siblings. Otherwise it is the place of the sibling that the move names, or else the top level of their common list.
 */
async function originOf(changes: TodoChangeSet, todos: readonly Todo[], wanted: Move): Promise<Place | undefined> {
  const [first] = todos;
  if (!first || todos.every((todo) => isSamePlace(todo, first))) return first;
  const siblingId = wanted.afterId ?? wanted.beforeId;
  await changes.load([siblingId]);
  if (siblingId) return assertLive(changes.forest.get(siblingId), siblingId);
  return todos.every(({ listId }) => listId === first.listId) ? { listId: first.listId, parentId: null } : undefined;
}

function assertAdoptable({ forest }: TodoChangeSet, parent: Todo, todos: readonly Todo[]): void {
  const ids = new Set(todos.map(({ id }) => id));
  if (forest.lineOf(parent).some(({ id }) => ids.has(id)))
    refuse(['input'], 'parentId', 'Would make a todo its own subtask.');
  if (todos.some(({ recurrence }) => recurrence))
    refuse(['input'], 'parentId', 'Only a top-level todo can repeat. Clear its recurrence first.');
  // A named subtask leaves its named parent, so it does not count towards that parent's depth.
  const trees = todos.map((todo) => [
    [todo],
    ...forest.levelsUnder(todo.id, (each) => isLive(each) && !ids.has(each.id)),
  ]);
  const levels = Array.from({ length: MAX_LEVELS }, (_, level) => trees.flatMap((tree) => tree[level] ?? []));
  assertFitsUnder(
    forest,
    parent,
    levels.filter(({ length }) => length > 0),
    ['input'],
  );
}

/** Returns the gap that the move asks for, among the siblings at `place` that do not move. */
export async function wantedGap(
  changes: TodoChangeSet,
  todos: readonly Todo[],
  place: Place,
  wanted: Move,
): Promise<Gap> {
  const ids = todos.map(({ id }) => id);
  await changes.load([wanted.afterId, wanted.beforeId]);
  const [after, before] = (['afterId', 'beforeId'] as const).map((field) => {
    const id = wanted[field];
    if (!id) return null;
    const sibling = assertLive(changes.forest.get(id), id);
    if (ids.includes(id) || !isSamePlace(sibling, place))
      refuse(['input'], field, 'Must be another todo at the destination.');
    return sibling.position;
  });
  if (after && before && after >= before) refuse(['input'], 'beforeId', 'Must come later than afterId.');
  return gapAt(changes, place, after ? { after } : { before: before ?? null }, ids);
}
