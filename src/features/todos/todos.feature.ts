import type { Feature } from '../../platform/feature.ts';
import { ListTodosRepository } from './list-todos.repository.ts';
import { ListTodosService } from './list-todos.service.ts';
import { TodoEntity } from './todo.entity.ts';
import { TodoRepository } from './todo.repository.ts';
import { TodoService } from './todo.service.ts';
import { ADVANCE_POSITIONS } from './todo.sql.ts';
import { TodoAdoptionService } from './todo-adoption.service.ts';
import { TodoErasureService } from './todo-erasure.service.ts';
import { TodoPageRepository } from './todo-page.repository.ts';
import { TodoPlaceRepository } from './todo-place.repository.ts';
import { TodoQuotaRepository } from './todo-quota.repository.ts';
import { TodoReadingService } from './todo-reading.service.ts';
import type { TodoStores } from './todo-stores.ts';
import './todo.schema.ts';

declare module '../../platform/graphql/context.ts' {
  interface Services {
    readonly todos: TodoService;
    readonly listTodos: ListTodosService;
    readonly todoAdoption: TodoAdoptionService;
    readonly todoReading: TodoReadingService;
    readonly todoErasure: TodoErasureService;
  }
}

export const todosFeature: Feature<{ readonly TODO_QUOTA: number }> = {
  entities: [TodoEntity],
  afterRestore: ADVANCE_POSITIONS,

  compose({ settings, database }, { feed, lists, access, users }) {
    const repository = new TodoRepository(database, settings.TODO_QUOTA);
    const places = new TodoPlaceRepository(database);
    const quota = new TodoQuotaRepository(database, settings.TODO_QUOTA);
    const stores: TodoStores = { todos: repository, places, quota, access, feed, companions: [] };
    const todos = new TodoService(stores);
    const listTodos = new ListTodosService(stores, new ListTodosRepository(database));
    const todoReading = new TodoReadingService(repository, new TodoPageRepository(database));
    const todoErasure = new TodoErasureService(stores);
    users.beforeErasing((tx, userId) => todoErasure.eraseAll(tx, userId));
    lists.setContents({
      isTaken: (tx, id) => todos.isTaken(tx, id),
      empty: (tx, audience) => listTodos.empty(tx, audience),
    });
    return {
      services: { todos, listTodos, todoAdoption: new TodoAdoptionService(stores), todoReading, todoErasure },
      sweeps: [() => todoErasure.eraseExpiredTrash()],
    };
  },
};
