import type { Api } from '../api/api.ts';
import { apiError, codeOf, isRefusal } from '../api/api-error.ts';
import * as operations from '../generated/graphql.ts';
import { type Destination, type Edit, type EditOf, type Run, rejoiningOf, returningOf } from '../plan/edit.ts';
import { LIMITS } from '../plan/limits.ts';
import { moveFault } from '../plan/move-rules.ts';
import { listsByPosition, movedAfter, predecessorOf, runsOf } from '../plan/ordering.ts';
import { type Repeat, startBy } from '../plan/patch.ts';
import {
  canEditIn,
  isDone,
  isIn,
  memberOf,
  type Plan,
  sectionIdAt,
  sectionOf,
  type Todo,
  todosOf,
} from '../plan/plan.ts';
import { outermost, todosAt } from '../plan/tree.ts';
import { attachmentOf, copiesOf } from '../plan/upload.ts';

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

/**
 * Sends what is left to do of an edit, and throws if any part is refused. The edit is fitted to the replica first: a
 * part that has happened already is skipped, so an edit may be sent again after a lost reply.
 */
export async function send(edit: Exclude<Edit, { kind: 'create' | 'update' }>, sender: Sender): Promise<unknown> {
  const { request, replica } = sender;
  switch (edit.kind) {
    case 'complete':
      return withEditable(edit.ids, replica, (todos) => complete(todos, edit.at, sender));
    case 'move':
      return withEditable(edit.ids, replica, (todos) => move(todos, edit.to, sender));
    case 'trash':
      return withEditable(
        edit.ids.filter((id) => replica.todos.has(id)),
        replica,
        (todos) =>
          inBatches(todos, sender, {
            one: (target) => request(operations.TrashTodoDocument, target),
            many: (ids) => request(operations.TrashTodosDocument, { ids }),
          }),
      );
    case 'restore':
      await oneByOne(
        edit.ids.filter((id) => !replica.todos.has(id)),
        (id) => request(operations.RestoreTodoDocument, { id }),
      );
      return edit.runs && putBack(edit.runs, { ...sender, replica: await sender.catchUp() });
    case 'skip':
      return request(operations.SkipOccurrenceDocument, { id: edit.todoId, dueDate: edit.dueDate });
    case 'createList': {
      const { id, name, color } = edit.list;
      return request(operations.CreateListDocument, { input: { id, name, color } });
    }
    case 'updateList':
      return request(operations.UpdateListDocument, { id: edit.id, input: edit.patch });
    case 'deleteList':
      return replica.lists.has(edit.list.id) && request(operations.DeleteListDocument, { id: edit.list.id });
    case 'restoreList':
      return replica.lists.has(edit.list.id) || request(operations.RestoreListDocument, { id: edit.list.id });
    case 'moveList': {
      const move = fittedMove(listsByPosition(replica), edit.id, edit.afterId);
      return move && request(operations.MoveListDocument, move);
    }
    case 'archiveList':
      return (
        replica.lists.has(edit.id) && request(operations.ArchiveListDocument, { id: edit.id, archived: edit.archived })
      );
    case 'createSection':
      return request(operations.CreateSectionDocument, { listId: edit.listId, ...edit.section });
    case 'renameSection':
      return request(operations.RenameSectionDocument, edit.section);
    case 'moveSection':
      return moveSection(edit, sender);
    case 'deleteSection':
      return (
        sectionOf(replica, edit.listId, edit.section.id) &&
        request(operations.DeleteSectionDocument, { id: edit.section.id })
      );
    case 'restoreSection':
      return restoreSection(edit, sender);
    case 'changeTag':
      return edit.to === null
        ? request(operations.DeleteTagDocument, { name: edit.from })
        : request(operations.RenameTagDocument, { from: edit.from, to: edit.to });
    case 'addComment':
      return request(operations.AddCommentDocument, { todoId: edit.todoId, id: edit.id, text: edit.text });
    case 'updateComment':
      return request(operations.UpdateCommentDocument, { id: edit.id, text: edit.text });
    case 'deleteComment':
      return request(operations.DeleteCommentDocument, { id: edit.id }).catch(unlessGone);
    case 'attach':
      return attach(edit, sender);
    case 'undoAttach':
    case 'deleteAttachment': {
      const id = edit.kind === 'undoAttach' ? attachmentOf(replica.todos.get(edit.todoId), edit.upload)?.id : edit.id;
      return id && request(operations.DeleteAttachmentDocument, { id }).catch(unlessGone);
    }
  }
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
async function withEditable(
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
async function inBatches(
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
async function oneByOne<Item>(items: readonly Item[], write: (item: Item) => Promise<unknown>): Promise<void> {
  const refusals: unknown[] = [];
  for (const item of items)
    await write(item).catch((error) => (isRefusal(error) ? refusals.push(error) : Promise.reject(error)));
  if (refusals.length > 0) throw refusals[0];
}

const JUST_NOW_MS = 60_000;

/** Only `completeTodo` takes the time of the tick. Todos that were ticked together just now go in one request. */
async function complete(todos: readonly Todo[], at: string, sender: Sender): Promise<void> {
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

async function move(todos: readonly Todo[], to: Destination, sender: Sender): Promise<void> {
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
async function putBack(runs: readonly Run[], sender: Sender): Promise<void> {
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

/** Returns the arguments that move a list or a section among `items`, or null if it is in that place or has gone. */
function fittedMove(
  items: readonly { id: string }[],
  id: string,
  wanted: string | null,
): { id: string; afterId: string | null } | null {
  const afterId = predecessorOf(movedAfter(items, id, wanted), id);
  return afterId === predecessorOf(items, id) ? null : { id, afterId };
}

async function moveSection(
  { listId, section, afterId }: EditOf<'moveSection' | 'restoreSection'>,
  { request, replica }: Sender,
): Promise<void> {
  const move = fittedMove(replica.lists.get(listId)?.sections ?? [], section.id, afterId);
  if (move) await request(operations.MoveSectionDocument, move);
}

/** The server erases a section, so it is made again. Each run of its todos is moved to where it stands, to keep the order. */
async function restoreSection(edit: EditOf<'restoreSection'>, sender: Sender): Promise<void> {
  const { listId, section } = edit;
  await sender.request(operations.CreateSectionDocument, { listId, ...section });
  const replica = await sender.catchUp();
  await moveSection(edit, { ...sender, replica });
  for (const { ids, to } of runsOf(replica, rejoiningOf(replica, edit)))
    await move(todosOf(replica, ids), { ...to, sectionId: section.id }, { ...sender, replica });
}

/** An upload that was given up may arrive while it is sent again, so any second copy is deleted afterwards. */
async function attach(
  { todoId, upload, file }: EditOf<'attach'>,
  { request, replica, catchUp }: Sender,
): Promise<void> {
  if (!attachmentOf(replica.todos.get(todoId), upload))
    await request(operations.AddAttachmentDocument, { todoId, file });
  for (const { id } of copiesOf((await catchUp()).todos.get(todoId), upload).slice(1))
    await request(operations.DeleteAttachmentDocument, { id }).catch(unlessGone);
}

function unlessGone(error: unknown): void {
  if (codeOf(error) !== 'NOT_FOUND') throw error;
}
