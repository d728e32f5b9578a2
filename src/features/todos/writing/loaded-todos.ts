import { DomainError } from '../../../core/errors.ts';
import { inBatches } from '../../../core/pacing/batches.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import type { Audience } from '../../feed/model/audience.ts';
import { inboxOf } from '../../feed/model/audience.ts';
import type { ListRole } from '../../lists/model/access.ts';
import { admitted, assertRole, roleIn } from '../../lists/model/access.ts';
import type { Todo } from '../model/todo.ts';
import { assertLive } from '../model/todo.ts';
import { TodoForest } from '../model/todo-forest.ts';
import type { TodoStores } from './todo-stores.ts';

/** The most that one write may hold in memory. The todos that it names, loads from their trees or creates all count. */
const MAX_IN_ONE_WRITE = { todos: 50_000, characters: 20_000_000 };
/**
 * How many todos are read at a time. It is small, so that a write stops soon after it exceeds `MAX_IN_ONE_WRITE`, but
 * large enough for the subtasks of a whole tree.
 */
const READ_BATCH = 1000;

/** Loads todos, with their trees and lists, while one user's feed is locked, and says what that user may do with them. */
export class LoadedTodos {
  readonly stores: TodoStores;
  readonly tx: Transaction;
  readonly userId: string;
  /** The loaded todos. A change set also has its changes and its new todos here. */
  readonly forest = new TodoForest();
  /** The todos as their rows have them. */
  protected readonly stored = new Map<string, Todo>();
  readonly #audiences = new Map<string, Audience>();
  readonly #hasChildrenLoaded = new Set<string>();
  #characters = 0;

  constructor(stores: TodoStores, tx: Transaction, userId: string) {
    this.stores = stores;
    this.tx = tx;
    this.userId = userId;
  }

  /** Adds todos that were read in this transaction. A todo that is already loaded keeps its changes. */
  remember(todos: readonly Todo[]): Todo[] {
    for (const todo of todos.filter(({ id }) => !this.forest.get(id))) {
      this.stored.set(todo.id, todo);
      this.forest.set(todo);
      this.#characters += todo.title.length + (todo.description?.length ?? 0) + todo.tags.join('').length;
    }
    this.assertRoom();
    return todos.map(({ id }) => this.current(id));
  }

  current(id: string): Todo {
    const todo = this.forest.get(id);
    if (!todo) throw new Error('A todo was used before it was loaded');
    return todo;
  }

  async load(ids: readonly (string | null | undefined)[]): Promise<void> {
    const missing = ids.filter((id): id is string => Boolean(id) && !this.forest.get(id ?? null));
    for (const batch of inBatches(missing, READ_BATCH)) await this.#loadMissing(batch);
  }

  async #loadMissing(missing: readonly string[]): Promise<void> {
    const found = await this.stores.todos.findMany(this.tx, this.userId, missing);
    // Lock the owners' feeds too. An owner may erase a next occurrence that this user cannot see, which clears
    // `nextOccurrenceId` in a todo that this user can see. So if a lock is new, todos with such a link are read again.
    const isNewlyLocked = await this.stores.feed.include(
      this.tx,
      found.map(({ ownerId }) => ownerId),
    );
    if (isNewlyLocked && found.some(({ nextOccurrenceId }) => nextOccurrenceId)) return this.#loadMissing(missing);
    await this.loadLists(this.remember(found).map(({ listId }) => listId));
  }

  async loadLists(ids: readonly (string | null | undefined)[]): Promise<void> {
    const missing = [...new Set(ids)].filter((id): id is string => Boolean(id) && !this.#audiences.has(id ?? ''));
    for (const audience of await this.stores.access.audiencesOf(this.tx, missing))
      this.#audiences.set(audience.listId, audience);
  }

  /** Loads the lists of those sections that the user can see. Returns each one's list id, by the section's id. */
  async loadSections(ids: readonly (string | null)[]): Promise<Map<string, string>> {
    const wanted = [...new Set(ids)].filter((id) => id !== null);
    if (wanted.length === 0) return new Map();
    const lists = await this.stores.places.listsOfSections(this.tx, this.userId, wanted);
    await this.loadLists([...lists.values()]);
    return lists;
  }

  /** Who can see a loaded list, or the user's inbox. Throws unless the user has this role there, or a higher one. */
  audienceOf(listId: string | null, needed: ListRole = 'VIEWER', index?: number): Audience {
    if (listId === null) return inboxOf(this.userId);
    return admitted(this.#audiences.get(listId), this.userId, needed, { id: listId, index });
  }

  roleFor({ listId }: Todo): ListRole | undefined {
    return roleIn(this.audienceOf(listId), this.userId);
  }

  /**
   * Returns a loaded todo, or throws unless it is live and editable by the user. `index` is its index in a bulk
   * mutation.
   */
  editable(id: string, index = 0): Todo {
    const todo = assertLive(this.forest.get(id), id, index);
    assertRole(this.roleFor(todo), 'EDITOR', { id, index });
    return todo;
  }

  /** Loads all descendants of these todos, live or trashed, level by level. */
  async loadUnder(todos: readonly Todo[]): Promise<void> {
    const parents = todos.map(({ id }) => id).filter((id) => !this.#hasChildrenLoaded.has(id));
    if (parents.length === 0) return;
    for (const id of parents) this.#hasChildrenLoaded.add(id);
    await this.loadUnder(await this.#loadChildren(parents));
  }

  async #loadChildren(parentIds: readonly string[]): Promise<Todo[]> {
    const { stores, tx, userId } = this;
    const few = await stores.todos.childrenOf(tx, userId, parentIds, READ_BATCH + 1);
    if (few.length <= READ_BATCH) return this.remember(few);
    const ids = await stores.todos.childIdsOf(tx, parentIds, MAX_IN_ONE_WRITE.todos + 1);
    this.assertRoom(ids.filter((id) => !this.forest.get(id)).length);
    const children: Todo[] = [];
    for (const batch of inBatches(ids, READ_BATCH))
      children.push(...this.remember(await stores.todos.findMany(tx, userId, batch)));
    return children;
  }

  protected assertRoom(more = 0): void {
    const { todos, characters } = MAX_IN_ONE_WRITE;
    if (this.forest.size + more <= todos && this.#characters <= characters) return;
    throw new DomainError(
      'LIMIT_EXCEEDED',
      `One write may reach ${todos} todos, with ${characters} characters of text. Subtasks count, those in the trash too. ` +
        'Name fewer todos at a time, or empty the trash.',
    );
  }

  /** Loads the whole trees that contain these todos. */
  async loadTrees(ids: readonly (string | null | undefined)[]): Promise<void> {
    await this.load(ids);
    const found = ids.flatMap((id) => this.forest.get(id ?? null) ?? []);
    if (found.some(({ parentId }) => parentId))
      await this.loadTrees([...new Set(found.map(({ id, parentId }) => parentId ?? id))]);
    else await this.loadUnder(found);
  }
}
