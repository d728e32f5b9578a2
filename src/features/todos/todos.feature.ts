import type { Feature } from '../../platform/feature.ts';
import { TodoEntity } from './todo.entity.ts';
import { TodoRepository } from './todo.repository.ts';
import { TodoService } from './todo.service.ts';
import { ADVANCE_POSITIONS } from './todo.sql.ts';
import { TodoErasureService } from './todo-erasure.service.ts';
import { TodoPageRepository } from './todo-page.repository.ts';
import { TodoPlaceRepository } from './todo-place.repository.ts';
import { TodoReadingService } from './todo-reading.service.ts';
import './todo.schema.ts';

declare module '../../platform/graphql/context.ts' {
  interface Services {
    readonly todos: TodoService;
    readonly todoReading: TodoReadingService;
    readonly todoErasure: TodoErasureService;
  }
}

export const todosFeature: Feature = {
  entities: [TodoEntity],
  afterRestore: ADVANCE_POSITIONS,

  compose({ database }, { feed, lists, users }) {
    const repository = new TodoRepository(database);
    const todos = new TodoService({ todos: repository, places: new TodoPlaceRepository(database), lists, feed });
    const todoReading = new TodoReadingService(repository, new TodoPageRepository(database));
    const todoErasure = new TodoErasureService(repository, feed);
    users.beforeErasing((tx, userId) => todoErasure.eraseAll(tx, userId));
    lists.hold({
      isTaken: async (tx, id) => (await repository.takenAmong(tx, [id])).length > 0,
      empty: (tx, list) => todos.emptyList(tx, list),
    });
    return { services: { todos, todoReading, todoErasure }, sweeps: [() => todoErasure.eraseExpiredTrash()] };
  },
};
