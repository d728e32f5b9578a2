import { groupBy, inBatches } from '../../../core/batches.ts';
import { DomainError } from '../../../core/errors.ts';
import type { Instant } from '../../../core/values.ts';
import { now } from '../../../core/values.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import type { Actor } from '../../accounts/users/actor.ts';
import type { Audience } from '../../feed/model/audience.ts';
import { everyoneIn, inboxOf } from '../../feed/model/audience.ts';
import type { EventDraft } from '../../feed/model/event.ts';
import type { ListRole } from '../../lists/model/access.ts';
import { admitted, assertRole, roleIn } from '../../lists/model/access.ts';
import type { Todo } from '../model/todo.ts';
import { assertLive, trashed } from '../model/todo.ts';
import { eventsOfTodo } from '../model/todo-events.ts';
import { TodoForest } from '../model/todo-forest.ts';
import { itemsOfTodos } from '../model/todo-items.ts';
import { needsDeriving, setsReminder } from '../model/todo-reminder.ts';
import { deriveReminders } from './todo-reminding.ts';
import type { TodoStores } from './todo-stores.ts';
import { eraseRows, runWriteHooks } from './todo-stores.ts';

/** The most that one write may hold in memory. The todos that it names, loads from their trees or creates all count. */
export const MAX_IN_ONE_WRITE = { todos: 50_000, characters: 20_000_000 };
/**
 * How many todos are read at a time. It is small, so that a write stops soon after it exceeds `MAX_IN_ONE_WRITE`, but
 * large enough for the subtasks of a whole tree.
 */
const READ_BATCH = 1000;

/**
 * Holds the todos that one transaction reads and changes while one user's feed is locked. `write` stores each changed
 * todo once, however often it was `put`.
 */
export class TodoChangeSet {
  readonly stores: TodoStores;
  readonly tx: Transaction;
  readonly userId: string;
  readonly actor: Actor;
  readonly at: Instant = now();
  /** The loaded and new todos, with this change set's changes applied. */
  readonly forest = new TodoForest();
  readonly #stored = new Map<string, Todo>();
  readonly #audiences = new Map<string, Audience>();
  readonly #unwritten = new Set<string>();
  readonly #hasChildrenLoaded = new Set<string>();
  /** The todos that the caller named, as they were then. A new one is undefined. */
  readonly #named = new Map<string, Todo | undefined>();
  /** For each unwritten copy, the id of its original. */
  readonly #originals = new Map<string, string>();
  readonly #movedOn = new Set<string>();
  #characters = 0;

  constructor(stores: TodoStores, tx: Transaction, userId: string, via: Actor['via'] = 'API') {
    this.stores = stores;
    this.tx = tx;
    this.userId = userId;
    this.actor = { userId, via };
  }

  /** How many todos the next `write` would store. */
  get unwritten(): number {
    return this.#unwritten.size;
  }

  /** Adds todos that were read in this transaction. A todo that is already in the change set keeps its changes. */
  remember(todos: readonly Todo[]): Todo[] {
    for (const todo of todos.filter(({ id }) => !this.forest.get(id))) {
      this.#stored.set(todo.id, todo);
      this.forest.set(todo);
      this.#characters += todo.title.length + (todo.description?.length ?? 0) + todo.tags.join('').length;
    }
    this.#assertRoom();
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
    const lists =
      wanted.length > 0 ? await this.stores.places.listsOfSections(this.tx, this.userId, wanted) : new Map();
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
    this.#assertRoom(ids.filter((id) => !this.forest.get(id)).length);
    const children: Todo[] = [];
    for (const batch of inBatches(ids, READ_BATCH))
      children.push(...this.remember(await stores.todos.findMany(tx, userId, batch)));
    return children;
  }

  #assertRoom(more = 0): void {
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

  /** Records a new or changed todo for `write`, which stores todos in the order in which each was first put. */
  put(todo: Todo): void {
    const stored = this.#stored.get(todo.id);
    if (todo === this.forest.get(todo.id)) return;
    this.forest.set({ ...todo, version: stored ? stored.version + 1 : 1 });
    this.#unwritten.add(todo.id);
    this.#assertRoom();
  }

  /** Like `put`, for a todo that only follows its series. Its reminder still belongs to the user who set it. */
  moveOn(todo: Todo): void {
    this.#movedOn.add(todo.id);
    this.put(todo);
  }

  /** Notes that the caller named this todo. Call it before changing the todo. Only named todos get events. */
  name(id: string): void {
    if (!this.#named.has(id)) this.#named.set(id, this.forest.get(id));
  }

  noteCopy(originalId: string, copyId: string): void {
    this.#originals.set(copyId, originalId);
  }

  /** Like `write`, for the last write of a change set. It also stores the events of the named todos. */
  async finish(): Promise<string[]> {
    await this.#deriveReminders();
    const audienceOf = ({ listId }: Todo): Audience => this.audienceOf(listId);
    return this.#write(
      [...this.#named].flatMap(([id, before]) => eventsOfTodo(this.actor, before, this.current(id), audienceOf)),
    );
  }

  /** Writes the todos that were `put`. If the id of a new todo is already taken, it stops and returns the taken ids. */
  async write(events: readonly EventDraft[] = []): Promise<string[]> {
    await this.#deriveReminders();
    return this.#write(events);
  }

  async #write(events: readonly EventDraft[]): Promise<string[]> {
    const changes = [...this.#unwritten].map(
      (id) => [this.#stored.get(id), this.current(id), this.#movedOn.has(id)] as const,
    );
    this.#unwritten.clear();
    const items = itemsOfTodos(changes, ({ listId }) => this.audienceOf(listId));
    await this.stores.feed.include(
      this.tx,
      items.flatMap(({ from, to }) => [...everyoneIn(from), ...everyoneIn(to)]),
    );
    const fresh = changes.flatMap(([before, after]) => (before ? [] : after));
    const positions = await this.stores.todos.insert(this.tx, fresh);
    const refused = fresh.filter((_, index) => !positions[index]).map(({ id }) => id);
    if (refused.length > 0) return refused;
    for (const [index, todo] of fresh.entries())
      this.forest.set({ ...todo, position: positions[index] ?? todo.position });

    await this.stores.todos.update(
      this.tx,
      changes.flatMap(([before, after]) => (before ? after : [])),
      changes.some(
        ([before, after]) => before && (before.listId !== after.listId || before.parentId !== after.parentId),
      ),
    );
    await this.stores.feed.record(this.tx, { items, events });
    await runWriteHooks(this.stores, this.tx, changes, this.actor);
    await this.#writeCopies();
    for (const [, { id }] of changes) this.#stored.set(id, this.current(id));
    return [];
  }

  async #deriveReminders(): Promise<void> {
    const stale = [...this.#unwritten].filter((id) => needsDeriving(this.#stored.get(id), this.current(id)));
    const derivations = stale.map((id) => {
      // A next occurrence, or a copy of a subtask, has the same setter as its original.
      const source = this.current(this.#originals.get(id) ?? id);
      const isNewlySet = setsReminder(this.#stored.get(source.id), source, this.#movedOn.has(id));
      return { todo: this.current(id), setWithId: isNewlySet ? undefined : source.id };
    });
    for (const todo of await deriveReminders(this, derivations)) this.forest.set(todo);
  }

  async #writeCopies(): Promise<void> {
    const copies = [...this.#originals].flatMap(([id, originalId]) => {
      const copy = this.#stored.get(id) ? undefined : this.forest.get(id);
      return copy ? { originalId, copy } : [];
    });
    for (const { copy } of copies) this.#originals.delete(copy.id);
    for (const batch of inBatches(copies)) for (const hook of this.stores.writeHooks) await hook.copy?.(this.tx, batch);
  }

  /** Erases live todos permanently, without moving them to the trash. */
  async erase(todos: readonly Todo[]): Promise<void> {
    if (todos.length === 0) return;
    await this.write();
    await runWriteHooks(
      this.stores,
      this.tx,
      todos.map((todo) => [todo, trashed(todo, this.at)]),
      this.actor,
    );
    for (const [listId, gone] of groupBy(todos.toReversed(), (todo) => todo.listId)) {
      const ids = gone.map(({ id }) => id);
      await this.stores.feed.record(this.tx, { items: [{ kind: 'todo', ids, from: this.audienceOf(listId) }] });
      for (const batch of inBatches(gone)) await eraseRows(this.stores, this.tx, batch);
    }
  }
}
