import type { Page, PageRequest } from '../../core/paging.ts';
import { paginate } from '../../core/paging.ts';
import type { TodoRepository } from './todo.repository.ts';
import type { Todo, TodoFilter, TodoOrder } from './todo.ts';
import { BY_POSITION, isLive } from './todo.ts';
import type { ListedTodo } from './todo-cursor.ts';
import { cursorOf, cursorsIn } from './todo-cursor.ts';
import type { TodoPageRepository } from './todo-page.repository.ts';

const NEWEST_FIRST: TodoOrder = { field: 'CREATED_AT', direction: 'DESC' };

export class TodoReadingService {
  readonly #todos: TodoRepository;
  readonly #pages: TodoPageRepository;

  constructor(todos: TodoRepository, pages: TodoPageRepository) {
    this.#todos = todos;
    this.#pages = pages;
  }

  /** A live todo. */
  async find(userId: string, id: string): Promise<Todo | null> {
    const todo = await this.#todos.find(userId, id);
    return todo && isLive(todo) ? todo : null;
  }

  /** That of a todo in the trash may be there too. */
  async parentOf(userId: string, { parentId }: Todo): Promise<Todo | null> {
    return (parentId && (await this.#todos.find(userId, parentId))) || null;
  }

  list(
    userId: string,
    request: PageRequest & { filter?: TodoFilter | null; orderBy?: TodoOrder | null },
  ): Promise<Page<ListedTodo>> {
    const filter = request.filter ?? {};
    const order = request.orderBy ?? NEWEST_FIRST;
    return paginate(request, {
      position: cursorsIn(order),
      positionOf: (todo) => cursorOf(todo, order),
      read: (slice) => this.#pages.list(userId, filter, order, slice),
      count: () => this.#pages.count(userId, filter),
    });
  }

  subtasksOf(userId: string, { id }: Todo, request: Pick<PageRequest, 'first' | 'after'>): Promise<Page<ListedTodo>> {
    return paginate(request, {
      position: cursorsIn(BY_POSITION),
      positionOf: (todo) => cursorOf(todo, BY_POSITION),
      read: (slice) => this.#pages.subtasks(userId, id, slice),
      count: () => this.#pages.countSubtasks(userId, id),
    });
  }
}
