import { assertVersion } from '../../../core/versions.ts';
import type { Actor } from '../../accounts/users/actor.ts';
import { unshared } from '../../feed/model/audience.ts';
import type { Todo } from '../model/todo.ts';
import { assertLive } from '../model/todo.ts';
import { eventsOfTodo } from '../model/todo-events.ts';
import { needsDeriving } from '../model/todo-reminder.ts';
import type { TodoStores } from './todo-stores.ts';

// A write to one unshared todo is first tried as a single statement, which stores its event too. The functions here
// return undefined, and have written nothing, if the write needs a transaction.

interface Wanted {
  readonly id: string;
  readonly expectedVersion?: number | null;
  /** True if the change also applies to the todo's subtasks. */
  readonly reachesSubtasks: boolean;
}

/**
 * Changes a stored todo. `change` returns undefined if the change involves other todos. Throws if the todo is missing or
 * trashed, or if it is the actor's own and has the wrong version.
 */
export async function tryToChangeAlone(
  stores: TodoStores,
  actor: Actor,
  { id, expectedVersion, reachesSubtasks }: Wanted,
  change: (todo: Todo) => Todo | undefined,
): Promise<Todo | undefined> {
  const { todos } = stores;
  const [found, hasSubtasks] = await Promise.all([
    todos.find(actor.userId, id),
    reachesSubtasks && todos.hasSubtasks(id),
  ]);
  const todo = assertLive(found, id);
  if (todo.ownerId !== actor.userId) return undefined;
  assertVersion('todo', todo, expectedVersion);
  const next = hasSubtasks ? undefined : change(todo);
  return next && next !== todo ? tryToWriteAlone(stores, actor, todo, next) : next;
}

/** Stores a todo, which is new if there is no `before`. */
export async function tryToWriteAlone(
  { todos, feed, writeHooks }: TodoStores,
  actor: Actor,
  before: Todo | undefined,
  todo: Todo,
): Promise<Todo | undefined> {
  const assignsAnother = todo.assigneeId !== null && todo.assigneeId !== todo.ownerId;
  if (assignsAnother || needsDeriving(before, todo) || writeHooks.some((hook) => hook.concerns(before, todo)))
    return undefined;
  // The statement writes only todos that nobody but their owner can see.
  const events = eventsOfTodo(actor, before, todo, ({ listId, ownerId }) => unshared(listId, ownerId));
  const position = await (before ? todos.tryUpdate : todos.tryInsert)({ todo, events });
  if (!position) return undefined;
  feed.announce(todo.ownerId);
  return { ...todo, position };
}
