import { DomainError } from '../../../core/errors.ts';
import { groupBy, inBatches } from '../../../core/pacing/batches.ts';
import type { Instant } from '../../../core/values.ts';
import { now } from '../../../core/values.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import type { Actor } from '../../accounts/users/actor.ts';
import type { Audience } from '../../feed/model/audience.ts';
import { everyoneIn } from '../../feed/model/audience.ts';
import type { EventDraft } from '../../feed/model/event.ts';
import type { Todo } from '../model/todo.ts';
import { trashed } from '../model/todo.ts';
import { eventsOfTodo } from '../model/todo-events.ts';
import { itemsOfTodos } from '../model/todo-items.ts';
import { needsDeriving, setsReminder } from '../model/todo-reminder.ts';
import { LoadedTodos } from './loaded-todos.ts';
import { deriveReminders } from './todo-reminding.ts';
import type { TodoStores } from './todo-stores.ts';
import { eraseRows, runWriteHooks } from './todo-stores.ts';

/** Holds one transaction's changes to todos. `write` stores each changed todo once, however often it was `put`. */
export class TodoChangeSet extends LoadedTodos {
  readonly actor: Actor;
  readonly at: Instant = now();
  readonly #unwritten = new Set<string>();
  /** The todos that the caller named, as they were then. A new one is undefined. */
  readonly #named = new Map<string, Todo | undefined>();
  /** For each unwritten copy, the id of its original. */
  readonly #originals = new Map<string, string>();
  readonly #movedOn = new Set<string>();

  constructor(stores: TodoStores, tx: Transaction, userId: string, via: Actor['via'] = 'API') {
    super(stores, tx, userId);
    this.actor = { userId, via };
  }

  /** How many todos the next `write` would store. */
  get unwritten(): number {
    return this.#unwritten.size;
  }

  /** Records a new or changed todo for `write`, which stores todos in the order in which each was first put. */
  put(todo: Todo): void {
    const stored = this.stored.get(todo.id);
    if (todo === this.forest.get(todo.id)) return;
    this.forest.set({ ...todo, version: stored ? stored.version + 1 : 1 });
    this.#unwritten.add(todo.id);
    this.assertRoom();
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
      (id) => [this.stored.get(id), this.current(id), this.#movedOn.has(id)] as const,
    );
    this.#unwritten.clear();
    if (this.stores.feed.isBot(this.tx, this.userId) && changes.some(([, { listId }]) => listId === null))
      throw new DomainError('FORBIDDEN', 'A bot has no inbox. Name one of its lists.');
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
    for (const [, { id }] of changes) this.stored.set(id, this.current(id));
    return [];
  }

  async #deriveReminders(): Promise<void> {
    const stale = [...this.#unwritten].filter((id) => needsDeriving(this.stored.get(id), this.current(id)));
    const derivations = stale.map((id) => {
      // A next occurrence, or a copy of a subtask, has the same setter as its original.
      const source = this.current(this.#originals.get(id) ?? id);
      const isNewlySet = setsReminder(this.stored.get(source.id), source, this.#movedOn.has(id));
      return { todo: this.current(id), setWithId: isNewlySet ? undefined : source.id };
    });
    for (const todo of await deriveReminders(this, derivations)) this.forest.set(todo);
  }

  async #writeCopies(): Promise<void> {
    const copies = [...this.#originals].flatMap(([id, originalId]) => {
      const copy = this.stored.get(id) ? undefined : this.forest.get(id);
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
