import { inBatches } from '../../core/pacing/batches.ts';
import type { Instant } from '../../core/values.ts';
import { idsOf } from '../../core/values.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { ListAudience } from '../feed/model/audience.ts';
import { inboxOf } from '../feed/model/audience.ts';
import type { DeletionHook } from '../lists/deleted-list.service.ts';
import { roleIn } from '../lists/model/access.ts';
import type { Todo } from './model/todo.ts';
import { isLive, restored, revised } from './model/todo.ts';
import type { DeletedListTodoRepository } from './storage/deleted-list-todo.repository.ts';
import type { ListTodosRepository } from './storage/list-todos.repository.ts';
import { TodoChangeSet } from './writing/todo-change-set.ts';
import type { TodoStores, WriteHook } from './writing/todo-stores.ts';
import { runWriteHooks } from './writing/todo-stores.ts';

/**
 * Moves the todos of a list that is deleted into the owner's trash, and back when the list is restored. As a write hook,
 * it drops a todo from its deleted list when the todo alone is restored to the inbox.
 */
export class ListTrashService implements DeletionHook, WriteHook {
  readonly #stores: TodoStores;
  readonly #listed: ListTodosRepository;
  readonly #kept: DeletedListTodoRepository;

  constructor(stores: TodoStores, listed: ListTodosRepository, kept: DeletedListTodoRepository) {
    this.#stores = stores;
    this.#listed = listed;
    this.#kept = kept;
  }

  async deleting(tx: Transaction, audience: ListAudience, at: Instant): Promise<void> {
    const { feed } = this.#stores;
    const { listId, ownerId } = audience;
    const todos = await this.#listed.outline(tx, listId);
    const ids = idsOf(todos.filter(({ deletedAt }) => !deletedAt));
    await feed.record(tx, { items: [{ kind: 'todo', ids, from: audience, to: inboxOf(ownerId), trashed: true }] });

    const before = new Map(todos.map((todo) => [todo.id, todo]));
    // Children go first, because a trigger rejects a live subtask whose parent is trashed.
    for (const batch of inBatches(idsOf(parentsFirst(todos).reverse()))) {
      await this.#kept.keep(tx, batch);
      const emptied = await this.#listed.trashOutOfList(tx, batch, await feed.advance(tx, ownerId, batch.length), at);
      await runWriteHooks(
        this.#stores,
        tx,
        emptied.map((todo) => [{ ...todo, ...before.get(todo.id), listId }, todo]),
        { userId: ownerId, via: 'API' },
      );
    }
  }

  /** Puts the todos back in the list. One that was in the trash before the list was deleted stays in the list's trash. */
  async restoring(tx: Transaction, audience: ListAudience): Promise<void> {
    const { listId, ownerId } = audience;
    const kept = await this.#kept.findAll(tx, listId);
    const returning = new Set(idsOf(kept));
    for (const batch of inBatches(parentsFirst(kept))) {
      const changes = new TodoChangeSet(this.#stores, tx, ownerId);
      await changes.load(idsOf(batch));
      await changes.loadLists([listId]);
      const sections = await changes.loadSections(batch.map(({ sectionId }) => sectionId));
      for (const { id, parentId, sectionId, assigneeId, wasLive } of batch) {
        changes.put({
          ...(wasLive ? restored : revised)(changes.current(id), changes.at),
          listId,
          sectionId: sectionId && sections.get(sectionId) === listId ? sectionId : null,
          assigneeId: assigneeId && roleIn(audience, assigneeId) ? assigneeId : null,
          // The parent may have been restored to the inbox in the meantime, and a tree cannot span two lists.
          ...(parentId && !returning.has(parentId) && { parentId: null, trashedWithParent: false }),
        });
      }
      await changes.write();
    }
  }

  concerns(before: Todo | undefined, after: Todo): boolean {
    return before?.listId === null && !isLive(before) && isLive(after);
  }

  write(tx: Transaction, todos: readonly Todo[]): Promise<void> {
    return this.#kept.forget(tx, idsOf(todos));
  }
}

function parentsFirst<Some extends Pick<Todo, 'id' | 'parentId'>>(todos: readonly Some[]): Some[] {
  const parents = new Map(todos.map(({ id, parentId }) => [id, parentId]));
  const depthOf = (id: string | null | undefined): number => (id ? 1 + depthOf(parents.get(id)) : 0);
  return todos
    .map((todo) => ({ todo, depth: depthOf(todo.id) }))
    .sort((one, other) => one.depth - other.depth)
    .map(({ todo }) => todo);
}
