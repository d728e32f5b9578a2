import { DomainError } from '../../core/errors.ts';
import { type Page, type PageRequest, paginate } from '../../core/paging.ts';
import { daysAgo, type Instant, now } from '../../core/values.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { FeedService } from '../feed/feed.service.ts';
import type { TodoRepository } from './todo.repository.ts';
import {
  newTodo,
  patched,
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
import type { TodoPageRepository } from './todo-page.repository.ts';
import { type ListedTodo, positionIn, positionOf } from './todo-position.ts';

interface Edit {
  /** Returns the todo itself to leave it unchanged. */
  apply(todo: Todo, at: Instant): Todo;
  readonly expectedVersion?: number | null;
  readonly inTrash?: boolean;
}

/** What a higher feature must write in the same transaction as a todo, such as its reminder. */
export interface TodoCompanion {
  concerns(before: Todo | undefined, after: Todo): boolean;
  write(tx: Transaction, todos: readonly Todo[]): Promise<void>;
}

const NEWEST_FIRST: TodoOrder = { field: 'CREATED_AT', direction: 'DESC' };
const ERASE_BATCH = 1000;

/**
 * A write to one todo is first tried as a single statement, which waits for nothing. If it meets
 * another write, or a companion must be written with it, it runs as a transaction under the feed's lock.
 */
export class TodoService {
  readonly #todos: TodoRepository;
  readonly #pages: TodoPageRepository;
  readonly #feed: FeedService;
  readonly #companions: TodoCompanion[] = [];

  constructor(todos: TodoRepository, pages: TodoPageRepository, feed: FeedService) {
    this.#todos = todos;
    this.#pages = pages;
    this.#feed = feed;
  }

  addCompanion(companion: TodoCompanion): void {
    this.#companions.push(companion);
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
      read: (slice) => this.#pages.list(ownerId, filter, order, slice),
      count: () => this.#pages.count(ownerId, filter),
    });
  }

  async create(ownerId: string, draft: TodoDraft): Promise<Todo> {
    const todo = newTodo(ownerId, draft, now());
    if (this.#goesAlone(undefined, todo) && (await this.#todos.tryInsert(todo))) {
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
      await this.#writeCompanions(tx, stored, inserted);
      for (const todo of inserted) stored.set(todo.id, todo);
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
        const erased = await this.#eraseTrash(tx, ownerId, 'infinity');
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
      total += await this.#feed.sweep(ownerId, (tx) => this.#eraseTrash(tx, ownerId, before));
    }
    return total;
  }

  /** For an account that is being erased, and so has no feed to tell. */
  async eraseAll(tx: Transaction, ownerId: string): Promise<void> {
    while ((await this.#todos.erase(tx, ownerId, ERASE_BATCH)).length > 0);
  }

  async #eraseTrash(tx: Transaction, ownerId: string, trashedBefore: Instant | 'infinity'): Promise<number> {
    const ids = await this.#todos.erase(tx, ownerId, ERASE_BATCH, trashedBefore);
    await this.#feed.recordErased(tx, ownerId, ids);
    return ids.length;
  }

  #goesAlone(before: Todo | undefined, after: Todo): boolean {
    return !this.#companions.some((companion) => companion.concerns(before, after));
  }

  async #writeCompanions(tx: Transaction, before: ReadonlyMap<string, Todo>, written: readonly Todo[]): Promise<void> {
    for (const companion of this.#companions) {
      const concerned = written.filter((todo) => companion.concerns(before.get(todo.id), todo));
      if (concerned.length > 0) await companion.write(tx, concerned);
    }
  }

  async #edit(ownerId: string, id: string, edit: Edit): Promise<Todo> {
    const todo = editable(await this.#todos.find(ownerId, id), edit, id, 0);
    const next = edit.apply(todo, now());
    if (next === todo) return todo;
    if (this.#goesAlone(todo, next) && (await this.#todos.tryUpdate(next))) {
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
      await this.#writeCompanions(tx, stored, changed);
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

function only([todo]: readonly Todo[]): Todo {
  if (!todo) throw new Error('A write of one todo returned none');
  return todo;
}
