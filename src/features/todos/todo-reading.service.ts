import type { Page, PageRequest } from '../../core/paging.ts';
import { paginate } from '../../core/paging.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { User } from '../accounts/users/user.ts';
import type { OpenCountRepository } from './listing/open-count.repository.ts';
import type { TodoPageRepository } from './listing/todo-page.repository.ts';
import type { ShownTodo, Todo, TodoFilter, TodoFilterInput, TodoOrder } from './model/todo.ts';
import { BY_POSITION, isLive } from './model/todo.ts';
import type { ListedTodo, TodoCursor } from './model/todo-cursor.ts';
import { cursorOf, cursorsIn } from './model/todo-cursor.ts';
import type { TodoRepository } from './storage/todo.repository.ts';
import type { TodoQueryService } from './todo-query.service.ts';

const NEWEST_FIRST: TodoOrder = { field: 'CREATED_AT', direction: 'DESC' };

export class TodoReadingService {
  readonly #todos: TodoRepository;
  readonly #pages: TodoPageRepository;
  readonly #openCounts: OpenCountRepository;
  readonly #queries: TodoQueryService;

  constructor(
    todos: TodoRepository,
    pages: TodoPageRepository,
    openCounts: OpenCountRepository,
    queries: TodoQueryService,
  ) {
    this.#todos = todos;
    this.#pages = pages;
    this.#openCounts = openCounts;
    this.#queries = queries;
  }

  /** Finds a live todo that the user can see. */
  async find(userId: string, id: string): Promise<Todo | null> {
    const todo = await this.#todos.find(userId, id);
    return todo && isLive(todo) ? todo : null;
  }

  /** Finds the todos that the user can see, live or trashed. */
  async findMany(tx: Transaction | undefined, userId: string, ids: readonly string[]): Promise<Todo[]> {
    return ids.length > 0 ? this.#todos.findMany(tx, userId, ids) : [];
  }

  /**
   * Yields the todos that match the filter, in batches. A todo that matches during the whole iteration is yielded
   * exactly once, even with concurrent writes, unless its place in the order changes.
   */
  async *batches(userId: string, filter: TodoFilter, limit: number, order = NEWEST_FIRST): AsyncGenerator<Todo[]> {
    for (let after: TodoCursor | undefined; ; ) {
      const todos = await this.#pages.list(userId, filter, order, { after, backward: false, limit });
      yield todos;
      const last = todos[limit - 1];
      if (!last) return;
      after = cursorOf(last, order);
    }
  }

  count(userId: string, filter: TodoFilter): Promise<number> {
    return this.#pages.count(userId, filter);
  }

  countOpen(userId: string, listId: string): Promise<number> {
    return this.#openCounts.of(userId, listId);
  }

  /** Finds a todo's parent, live or trashed: a trashed todo's parent may be trashed too. */
  async parentOf(userId: string, { parentId }: ShownTodo): Promise<Todo | null> {
    return (parentId && (await this.#todos.find(userId, parentId))) || null;
  }

  async list(
    user: User,
    request: PageRequest & { filter?: TodoFilterInput | null; orderBy?: TodoOrder | null; brief?: boolean },
  ): Promise<Page<ListedTodo<ShownTodo>>> {
    const userId = user.id;
    const { query, ...others } = request.filter ?? {};
    const filter = query ? { ...others, query: await this.#queries.prepare(user, query, ['filter', 'query']) } : others;
    const order = request.orderBy ?? NEWEST_FIRST;
    return paginate(request, {
      position: cursorsIn(order),
      positionOf: (todo) => cursorOf(todo, order),
      read: (slice) =>
        request.brief
          ? this.#pages.listBriefly(userId, filter, order, slice)
          : this.#pages.list(userId, filter, order, slice),
      count: () => this.#pages.count(userId, filter),
    });
  }

  subtasksOf(
    userId: string,
    { id }: ShownTodo,
    request: Pick<PageRequest, 'first' | 'after' | 'countOnly'>,
  ): Promise<Page<ListedTodo>> {
    return paginate(request, {
      position: cursorsIn(BY_POSITION),
      positionOf: (todo) => cursorOf(todo, BY_POSITION),
      read: (slice) => this.#pages.subtasks(userId, id, slice),
      count: () => this.#pages.countSubtasks(userId, id),
    });
  }
}
