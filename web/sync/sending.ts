import type { Api } from '../api/api.ts';
import { apiError, codeOf, isRefusal } from '../api/api-error.ts';
import * as operations from '../generated/graphql.ts';
import { attachmentOf, type Edit, type EditOf } from '../plan/edit.ts';
import { LIMITS } from '../plan/limits.ts';
import { canEditIn, isDone, isIn, memberOf, type Plan, type Todo, todosOf } from '../plan/plan.ts';

/** What an edit is sent with. The replica includes the results of all earlier edits. */
export interface Sender {
  readonly request: Api['request'];
  readonly replica: Plan;
}

/**
 * Sends what is left to do of an edit, and throws if any part is refused. The edit is fitted to the replica first: a
 * part that has happened already is skipped, so an edit may be sent again after a lost reply.
 */
export async function send(edit: Exclude<Edit, { kind: 'create' }>, sender: Sender): Promise<unknown> {
  const { request, replica } = sender;
  switch (edit.kind) {
    case 'update':
      return withEditable(edit.ids, replica, (todos) =>
        inBatches(todos, (ids) => request(operations.UpdateTodosDocument, { ids, input: edit.patch })),
      );
    case 'complete':
      return withEditable(edit.ids, replica, (todos) => complete(todos, edit.at, sender));
    case 'move':
      return withEditable(edit.ids, replica, (todos) => move(todos, edit, sender));
    case 'trash':
      return withEditable(
        edit.ids.filter((id) => replica.todos.has(id)),
        replica,
        (todos) => inBatches(todos, (ids) => request(operations.TrashTodosDocument, { ids })),
      );
    case 'restore':
      return oneByOne(
        edit.ids.filter((id) => !replica.todos.has(id)),
        (id) => request(operations.RestoreTodoDocument, { id }),
      );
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
    case 'addComment':
      return request(operations.AddCommentDocument, { todoId: edit.todoId, id: edit.id, text: edit.text });
    case 'updateComment':
      return request(operations.UpdateCommentDocument, { id: edit.id, text: edit.text });
    case 'deleteComment':
      return request(operations.DeleteCommentDocument, { id: edit.id }).catch(unlessGone);
    case 'attach':
      if (attachmentOf(replica.todos.get(edit.todoId), edit.upload)) return;
      return request(operations.AddAttachmentDocument, { todoId: edit.todoId, file: edit.file });
    case 'undoAttach':
    case 'deleteAttachment': {
      const id = edit.kind === 'undoAttach' ? attachmentOf(replica.todos.get(edit.todoId), edit.upload)?.id : edit.id;
      return id && request(operations.DeleteAttachmentDocument, { id }).catch(unlessGone);
    }
  }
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
  const { id, title, description, priority, tags, dueDate, dueTime, timeZone, recurrence } = todo;
  const input = {
    ...{ id, title, description, priority, tags, dueDate, dueTime, timeZone, recurrence, ...place },
    ...(todo.remindBefore === null ? { remindAt: todo.remindAt } : { remindBefore: todo.remindBefore }),
    ...(previous && isIn(previous, place) && { afterId }),
    ...(isAssignable && { assigneeId: todo.assigneeId }),
  };
  try {
    const { createTodo: stored } = await request(operations.CreateTodoDocument, { input });
    return !isPossible && stored.listId === null && stored.deletedAt === null;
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

async function inBatches(todos: readonly Todo[], write: (ids: string[]) => Promise<unknown>): Promise<void> {
  for (let from = 0; from < todos.length; from += LIMITS.bulk)
    await write(todos.slice(from, from + LIMITS.bulk).map(({ id }) => id));
}

/** Goes on after a refusal, and throws the first one at the end. */
async function oneByOne(ids: readonly string[], write: (id: string) => Promise<unknown>): Promise<void> {
  const refusals: unknown[] = [];
  for (const id of ids)
    await write(id).catch((error) => (isRefusal(error) ? refusals.push(error) : Promise.reject(error)));
  if (refusals.length > 0) throw refusals[0];
}

const JUST_NOW_MS = 60_000;

/** Only `completeTodo` takes the time of the tick. Todos that were ticked together just now go in one request. */
async function complete(todos: readonly Todo[], at: string, { request }: Sender): Promise<void> {
  const open = todos.filter((todo) => !isDone(todo));
  const isBulk = open.length > 1 && Date.now() - Date.parse(at) < JUST_NOW_MS;
  const singly = open.filter((todo) => !isBulk || todo.recurrence).map(({ id }) => id);
  const together = open.filter((todo) => isBulk && !todo.recurrence);
  await inBatches(together, (ids) => request(operations.UpdateTodosDocument, { ids, input: { status: 'COMPLETED' } }));
  await oneByOne(singly, (id) => request(operations.CompleteTodoDocument, { id, at }));
}

async function move(todos: readonly Todo[], { to }: EditOf<'move'>, { request, replica }: Sender): Promise<void> {
  const place = { listId: to.listId, parentId: to.parentId };
  const neighbour = replica.todos.get(to.afterId ?? to.beforeId ?? '');
  const isStillThere = neighbour && isIn(neighbour, place) && !todos.includes(neighbour);
  let anchor: { afterId?: string; beforeId?: string } = isStillThere
    ? { afterId: to.afterId, beforeId: to.beforeId }
    : {};
  await inBatches(todos, async (ids) => {
    await request(operations.MoveTodosDocument, { ids, input: { ...place, ...anchor } });
    anchor = { afterId: ids.at(-1) };
  });
}

function unlessGone(error: unknown): void {
  if (codeOf(error) !== 'NOT_FOUND') throw error;
}
