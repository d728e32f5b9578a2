import type { Transaction } from '../../../platform/database/transaction.ts';
import type { Actor } from '../../accounts/users/actor.ts';
import type { FeedService } from '../../feed/feed.service.ts';
import type { EventRepository } from '../../feed/storage/event.repository.ts';
import type { AccessService } from '../../lists/access.service.ts';
import type { DeletedListService } from '../../lists/deleted-list.service.ts';
import type { Todo, TodoLocation } from '../model/todo.ts';
import type { TodoChange } from '../model/todo-items.ts';
import type { TodoRepository } from '../storage/todo.repository.ts';
import type { TodoPlaceRepository } from '../storage/todo-place.repository.ts';
import type { TodoQuotaRepository } from '../storage/todo-quota.repository.ts';

/** A todo that was created by completing a repeating todo, and the id of the todo that it was copied from. */
export interface Copy {
  readonly originalId: string;
  readonly copy: Todo;
}

/** Lets another feature write in the same transaction as a todo, as reminders do. */
export interface WriteHook {
  /** `movesOn` is true if the todo's dates change only because an occurrence is skipped. */
  concerns(before: Todo | undefined, after: Todo, movesOn?: boolean): boolean;
  /** Runs after the write is recorded in the feeds. `before[i]` is `todos[i]` before the write, or undefined if new. */
  write(tx: Transaction, todos: readonly Todo[], before: readonly (Todo | undefined)[], actor: Actor): Promise<void>;
  /** Runs in place of `write` for imported todos. */
  adopt?(tx: Transaction, todos: readonly Todo[], actor: Actor): Promise<void>;
  /** Runs after `write`, for a new next occurrence and the copies of its subtasks. */
  copy?(tx: Transaction, copies: readonly Copy[]): Promise<void>;
  /** Runs before todos are erased, unless their owner's account is being erased. */
  erase?(tx: Transaction, todos: readonly TodoLocation[]): Promise<void>;
}

/** Returns, by todo id, the user who set each of these todos' reminders. */
export type ReminderSetters = (tx: Transaction, todoIds: readonly string[]) => Promise<ReadonlyMap<string, string>>;

/** The repositories and services that writes to todos use. */
export interface TodoStores {
  readonly todos: TodoRepository;
  readonly places: TodoPlaceRepository;
  readonly quota: TodoQuotaRepository;
  readonly access: AccessService;
  readonly feed: FeedService;
  readonly events: EventRepository;
  readonly deletedLists: DeletedListService;
  readonly writeHooks: WriteHook[];
  /** The reminders feature stores the setters. It depends on this feature, so it supplies the function. */
  reminderSetters?: ReminderSetters;
}

export async function runWriteHooks(
  { writeHooks }: TodoStores,
  tx: Transaction,
  changes: readonly TodoChange[],
  actor: Actor,
): Promise<void> {
  for (const hook of writeHooks) {
    const concerned = changes.filter((change) => hook.concerns(...change));
    const [todos, before] = [concerned.map(([, after]) => after), concerned.map(([stored]) => stored)];
    if (todos.length > 0) await hook.write(tx, todos, before, actor);
  }
}

/** Erases todos whose removal has been recorded in the feeds. */
export async function eraseRows(stores: TodoStores, tx: Transaction, todos: readonly TodoLocation[]): Promise<void> {
  for (const hook of stores.writeHooks) await hook.erase?.(tx, todos);
  await eraseWithEvents(stores, tx, todos);
}

export async function eraseWithEvents(
  stores: TodoStores,
  tx: Transaction,
  todos: readonly TodoLocation[],
): Promise<void> {
  const ids = todos.map(({ id }) => id);
  await stores.events.erase(tx, 'todo_id', ids);
  await stores.todos.eraseMany(tx, ids);
}
