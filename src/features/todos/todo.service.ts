import { DomainError } from '../../core/errors.ts';
import { type Page, type PageRequest, paginate } from '../../core/paging.ts';
import { daysAgo, type Instant, now } from '../../core/values.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { Feed } from '../feed/feed.ts';
import type { ReminderRepository } from '../reminders/reminder.repository.ts';
import type { TodoRepository } from './todo.repository.ts';
import {
  newTodo,
  patched,
  reminderTime,
  restored,
  revised,
  type Todo,
  type TodoDraft,
  type TodoFilter,
  type TodoOrder,
  type TodoPatch,
  TRASH_DAYS,
  trashed,
} from './todo.ts';
import { type ListedTodo, positionIn, positionOf } from './todo-position.ts';

interface Edit {
  /** Returns the todo itself to leave it unchanged. */
  apply(todo: Todo, at: Instant): Todo;
  readonly expectedVersion?: number | null;
  readonly inTrash?: boolean;
}

const NEWEST_FIRST: TodoOrder = { field: 'CREATED_AT', direction: 'DESC' };
const ERASE_BATCH = 1000;

/**
 * A write to one todo is first tried as a single statement, which waits for nothing. If it meets
 * another write, or a reminder must be written with it, it runs as a transaction under the feed's lock.
 */
export class TodoService {
  readonly #todos: TodoRepository;
  readonly #feed: Feed;
  readonly #reminders: ReminderRepository;

  constructor(todos: TodoRepository, feed: Feed, reminders: ReminderRepository) {
    this.#todos = todos;
    this.#feed = feed;
    this.#reminders = reminders;
  }

  async find(ownerId: string, id: string): Promise<Todo | null> {
    const todo = await this.#todos.find(ownerId, id);
    return todo?.deletedAt === null ? todo : null;
  }

  async assertLive(ownerId: string, id: string): Promise<void> {
    editable(await this.#todos.find(ownerId, id), {}, id, 0);
  }

  list(
    ownerId: string,
    request: PageRequest & { filter?: TodoFilter | null; orderBy?: TodoOrder | null },
  ): Promise<Page<ListedTodo>> {
    const filter = request.filter ?? {};
    const order = request.orderBy ?? NEWEST_FIRST;
    return paginate(request, {
      position: positionIn(order),
      positionOf: (todo) => positionOf(todo, order),
      read: (slice) => this.#todos.list(ownerId, filter, order, slice),
      count: () => this.#todos.count(ownerId, filter),
    });
  }

  async create(ownerId: string, draft: TodoDraft): Promise<Todo> {
    const todo = newTodo(ownerId, draft, now());
    if (!movesReminder(undefined, todo) && (await this.#todos.tryInsert(todo))) {
      this.#feed.announce(ownerId);
      return todo;
    }
    return only(await this.createMany(ownerId, [{ ...draft, id: todo.id }]));
  }

  /** A draft whose id is already stored, or came earlier in the list, yields that todo. */
  createMany(ownerId: string, drafts: readonly TodoDraft[]): Promise<Todo[]> {
    return this.#feed.write(ownerId, async (tx) => {
      const at = now();
      const todos = drafts.map((draft) => newTodo(ownerId, draft, at));
      const ids = todos.map((todo) => todo.id);
      const stored = await this.#todos.findMany(tx, ownerId, ids);
      const fresh = todos.filter((todo, index) => !stored.has(todo.id) && ids.indexOf(todo.id) === index);

      const inserted = await this.#todos.insert(tx, fresh);
      for (const todo of inserted) stored.set(todo.id, todo);
      await this.#reminders.reschedule(
        tx,
        inserted.filter((todo) => movesReminder(undefined, todo)),
      );
      return ids.map((id, index) => stored.get(id) ?? refuseTakenId(id, index));
    });
  }

  update(ownerId: string, id: string, patch: TodoPatch, expectedVersion?: number | null): Promise<Todo> {
    return this.#edit(ownerId, id, { apply: (todo, at) => patched(todo, patch, at), expectedVersion });
  }

  updateMany(ownerId: string, ids: readonly string[], patch: TodoPatch): Promise<Todo[]> {
    return this.#editMany(ownerId, ids, { apply: (todo, at) => patched(todo, patch, at) });
  }

  complete(ownerId: string, id: string, expectedVersion?: number | null): Promise<Todo> {
    return this.update(ownerId, id, { status: 'COMPLETED' }, expectedVersion);
  }

  trash(ownerId: string, id: string, expectedVersion?: number | null): Promise<Todo> {
    return this.#edit(ownerId, id, { apply: trashed, expectedVersion });
  }

  trashMany(ownerId: string, ids: readonly string[]): Promise<Todo[]> {
    return this.#editMany(ownerId, ids, { apply: trashed });
  }

  restore(ownerId: string, id: string): Promise<Todo> {
    return this.#edit(ownerId, id, { apply: restored, inTrash: true });
  }

  /** Needs the owner's feed locked. Gives a live todo its next version, for a change to what belongs to it. */
  async revise(tx: Transaction, ownerId: string, id: string): Promise<void> {
    const stored = await this.#todos.findMany(tx, ownerId, [id]);
    await this.#todos.update(tx, [revised(editable(stored.get(id), {}, id, 0), now())]);
  }

  emptyTrash(ownerId: string): Promise<number> {
    return this.#feed.write(ownerId, async (tx) => {
      // In batches, so that no size of trash meets the statement time-out.
      for (let total = 0; ; ) {
        const erased = await this.#todos.eraseTrash(tx, ownerId, null, ERASE_BATCH);
        total += erased;
        if (erased < ERASE_BATCH) return total;
      }
    });
  }

  /** Erases one batch of the todos whose days in the trash are over. Call it until it returns 0. */
  async eraseExpiredTrash(): Promise<number> {
    const before = daysAgo(TRASH_DAYS);
    let total = 0;
    for (const ownerId of await this.#todos.ownersOfTrash(before, 100)) {
      total += await this.#feed.sweep(ownerId, (tx) => this.#todos.eraseTrash(tx, ownerId, before, ERASE_BATCH));
    }
    return total;
  }

  async #edit(ownerId: string, id: string, edit: Edit): Promise<Todo> {
    const todo = editable(await this.#todos.find(ownerId, id), edit, id, 0);
    const next = edit.apply(todo, now());
    if (next === todo) return todo;
    if (!movesReminder(todo, next) && (await this.#todos.tryUpdate(next))) {
      this.#feed.announce(ownerId);
      return next;
    }
    return only(await this.#editMany(ownerId, [id], edit));
  }

  #editMany(ownerId: string, ids: readonly string[], edit: Edit): Promise<Todo[]> {
    return this.#feed.write(ownerId, async (tx) => {
      const at = now();
      const stored = await this.#todos.findMany(tx, ownerId, ids);
      const results = ids.map((id, index) => edit.apply(editable(stored.get(id), edit, id, index), at));
      const changed = results.filter((todo, index) => todo !== stored.get(todo.id) && ids.indexOf(todo.id) === index);

      await this.#todos.update(tx, changed);
      await this.#reminders.reschedule(
        tx,
        changed.filter((todo) => movesReminder(stored.get(todo.id), todo)),
      );
      return results;
    });
  }
}

function editable(
  todo: Todo | undefined,
  { expectedVersion, inTrash = false }: Partial<Edit>,
  id: string,
  index: number,
): Todo {
  if (!todo || (todo.deletedAt !== null) !== inTrash) {
    throw new DomainError('NOT_FOUND', `There is no todo ${id}${inTrash ? ' in the trash' : ''}.`, { id, index });
  }
  if (expectedVersion != null && expectedVersion !== todo.version) {
    const message = `The todo is at version ${todo.version}, not ${expectedVersion}.`;
    throw new DomainError('CONFLICT', message, { currentVersion: todo.version });
  }
  return todo;
}

function refuseTakenId(id: string, index: number): never {
  throw new DomainError('CONFLICT', `The id ${id} is taken. Choose another.`, { field: 'id', id, index });
}

function movesReminder(before: Todo | undefined, after: Todo): boolean {
  return (before ? reminderTime(before) : null) !== reminderTime(after);
}

function only([todo]: readonly Todo[]): Todo {
  if (!todo) throw new Error('A write of one todo returned none');
  return todo;
}
