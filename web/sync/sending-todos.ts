import type { Api } from '../api/api.ts';
import { apiError, codeOf, isRefusal } from '../api/api-error.ts';
import * as operations from '../generated/graphql.ts';
import { type Destination, type EditOf, type Run, returningOf } from '../plan/edit.ts';
import { LIMITS } from '../plan/limits.ts';
import { moveFault } from '../plan/move-rules.ts';
import { type Repeat, startBy } from '../plan/patch.ts';
import { canEditIn, isDone, isIn, memberOf, type Plan, sectionIdAt, type Todo, todosOf } from '../plan/plan.ts';
import { outermost, todosAt } from '../plan/tree.ts';

/** What an edit is sent with. The replica includes the results of all earlier edits. */
export interface Sender {
  readonly request: Api['request'];
  readonly replica: Plan;
  /** Catches up, and returns a newer replica. */
  catchUp(): Promise<Plan>;
  /**
   * Whether a write to one todo names the replica's version of it. A request that was given up may still reach the
   * server, after its retry and after later edits. With a version it is then refused, and cannot overwrite them.
   */
  readonly sendsVersions: boolean;
}

/** Returns true if it reopened a repeat whose next occurrence stays, because someone has changed that. */
export async function update({ ids, patch }: EditOf<'update'>, sender: Sender): Promise<boolean> {
  const { request, replica } = sender;
  const updated: operations.UpdatedFragment[] = [];
  // A due date that someone has moved before the new start date takes that along, as if it had been moved afterwards.
  const startOf = ({ dueDate }: Todo): string | null | undefined =>
    patch.startDate && startBy(patch.startDate, patch.dueDate === undefined ? dueDate : patch.dueDate);
  await withEditable(ids, replica, async (todos) => {
    for (const [startDate, group] of Map.groupBy(todos, startOf)) {
      const input = { ...patch, startDate, recurrence: patch.recurrence && repeatOf(patch.recurrence) };
      await inBatches(group, sender, {
        one: async (target) =>
          updated.push((await request(operations.UpdateTodoDocument, { ...target, input })).updateTodo),
        many: async (some) =>
          updated.push(...(await request(operations.UpdateTodosDocument, { ids: some, input })).updateTodos),
      });
    }
  });
  const followed = updated.flatMap(({ id, nextOccurrence }) => (nextOccurrence ? id : []));
  return patch.status !== undefined && todosOf(replica, followed).some(isDone);
}

/** An edit may hold a todo's whole recurrence, and the API refuses the fields that it derives itself. */
function repeatOf({ rule, from }: Repeat): Repeat {
  return { rule, from };
}

/** Creates a todo as near to its place as is still possible. Returns true if it had to go to the inbox. */
export async function create(
  { todo, afterId }: EditOf<'create'>,
  sender: Sender,
  forceInbox = false,
): Promise<boolean> {
  const { request, replica } = sender;
  // A subtask follows its parent, which may have moved to another list.
  const parent = replica.todos.get(todo.parentId ?? '');
  const wanted = { listId: parent ? parent.listId : todo.listId, parentId: parent?.id ?? null };
  const isPossible = !forceInbox && canEditIn(replica, wanted.listId);
  const place = isPossible ? wanted : { listId: null, parentId: null };
  const previous = replica.todos.get(afterId ?? '');
  const isAssignable = place.listId === null ? todo.listId === null : memberOf(replica, place.listId, todo.assigneeId);
  const { id, title, description, status, priority, tags, startDate, dueDate, dueTime, timeZone } = todo;
  const input = {
    ...{ id, title, description, status, priority, tags, startDate, dueDate, dueTime, timeZone, ...place },
    sectionId: sectionIdAt(replica, place, todo.sectionId),
    recurrence: todo.recurrence && repeatOf(todo.recurrence),
    ...(todo.remindBefore === null ? { remindAt: todo.remindAt } : { remindBefore: todo.remindBefore }),
    ...(previous && isIn(previous, place) && { afterId }),
    ...(isAssignable && { assigneeId: todo.assigneeId }),
  };
  try {
    const { createTodo: stored } = await request(operations.CreateTodoDocument, { input });
    // The reply decides, because an earlier attempt may have stored the todo elsewhere.
    return (forceInbox || wanted.listId !== null) && stored.listId === null && stored.deletedAt === null;
  } catch (error) {
    // The id is taken: an earlier attempt stored the todo, in a list that the user has since lost.
    if (codeOf(error) === 'CONFLICT') return false;
    throw error;
  }
}

/** A bulk mutation is all or nothing. So the todos that would be refused are left out, and reported afterwards. */
export async function withEditable(
  ids: readonly string[],
  replica: Plan,
  write: (todos: Todo[]) => Promise<void>,
): Promise<void> {
  const present = todosOf(replica, ids);
  const editable = present.filter(({ listId }) => canEditIn(replica, listId));
  await write(editable);
  if (editable.length < ids.length) throw apiError(present.length < ids.length ? 'NOT_FOUND' : 'FORBIDDEN');
}

interface Target {
  readonly id: string;
  readonly expectedVersion: number | null;
}

function targetOf({ id, version }: Todo, { sendsVersions }: Sender): Target {
  return { id, expectedVersion: sendsVersions ? version : null };
}

/** The bulk mutations take no versions, so a single todo has a mutation of its own. */
export async function inBatches(
  todos: readonly Todo[],
  sender: Sender,
  { one, many }: { one(target: Target): Promise<unknown>; many(ids: string[]): Promise<unknown> },
): Promise<void> {
  if (todos[0] && todos.length === 1) await one(targetOf(todos[0], sender));
  else
    for (let from = 0; from < todos.length; from += LIMITS.bulk)
      await many(todos.slice(from, from + LIMITS.bulk).map(({ id }) => id));
}

/** Goes on after a refusal, and throws the first one at the end. */
export async function oneByOne<Item>(items: readonly Item[], write: (item: Item) => Promise<unknown>): Promise<void> {
  const refusals: unknown[] = [];
  for (const item of items)
    await write(item).catch((error) => (isRefusal(error) ? refusals.push(error) : Promise.reject(error)));
  if (refusals.length > 0) throw refusals[0];
}

const JUST_NOW_MS = 60_000;

/** Only `completeTodo` takes the time of the tick. Todos that were ticked together just now go in one request. */
export async function complete(todos: readonly Todo[], at: string, sender: Sender): Promise<void> {
  const { request, replica } = sender;
  const open = outermost(
    replica,
    todos.filter((todo) => !isDone(todo)),
  );
  const goesInBulk = (todo: Todo): boolean => !todo.recurrence && Date.now() - Date.parse(at) < JUST_NOW_MS;
  const { together = [], singly = [] } = Object.groupBy(open, (todo) => (goesInBulk(todo) ? 'together' : 'singly'));
  const one = (target: Target): Promise<unknown> => request(operations.CompleteTodoDocument, { ...target, at });
  await inBatches(together, sender, {
    one,
    many: (ids) => request(operations.UpdateTodosDocument, { ids, input: { status: 'COMPLETED' } }),
  });
  await oneByOne(singly, (todo) => one(targetOf(todo, sender)));
}

export async function move(todos: readonly Todo[], to: Destination, sender: Sender): Promise<void> {
  const { request, replica } = sender;
  const sectionId = to.sectionId && sectionIdAt(replica, to, to.sectionId);
  const place = { listId: to.listId, parentId: to.parentId, sectionId };
  const neighbour = replica.todos.get(to.afterId ?? to.beforeId ?? '');
  const isStillThere = neighbour && isIn(neighbour, place) && !todos.includes(neighbour);
  let input: Destination = isStillThere ? { ...place, afterId: to.afterId, beforeId: to.beforeId } : place;
  await inBatches(todos, sender, {
    one: (target) => request(operations.MoveTodoDocument, { ...target, input }),
    async many(ids) {
      await request(operations.MoveTodosDocument, { ids, input });
      input = { ...place, afterId: ids.at(-1) };
    },
  });
}

/** Moves restored todos to where they stood, unless they are there already or that place has gone. */
export async function putBack(runs: readonly Run[], sender: Sender): Promise<void> {
  const { replica } = sender;
  // Sorting a long list for each of its runs would be slow.
  const siblingsAt = new Map<string, readonly Todo[]>();
  const moved = new Set<string | undefined>();
  for (const run of runs) {
    const todos = returningOf(replica, run);
    const key = `${run.to.listId} ${run.to.parentId}`;
    const siblings = siblingsAt.get(key) ?? todosAt(replica, run.to);
    siblingsAt.set(key, siblings);
    const first = siblings.findIndex(({ id }) => id === run.to.afterId) + 1;
    const isMisplaced = (todo: Todo, index: number): boolean =>
      todo !== siblings[first + index] ||
      (run.to.sectionId !== undefined && todo.sectionId !== sectionIdAt(replica, run.to, run.to.sectionId));
    // The replica does not show the moves of earlier runs, and a run may follow one of those.
    if (!(moved.has(run.to.afterId) || todos.some(isMisplaced)) || moveFault(replica, todos, run.to)) continue;
    await move(todos, run.to, sender);
    for (const { id } of todos) moved.add(id);
  }
}
