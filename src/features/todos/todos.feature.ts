import type { Feature } from '../../platform/feature.ts';
import { TodoEntity } from './todo.entity.ts';
import { TodoRepository } from './todo.repository.ts';
import { TodoService } from './todo.service.ts';
import { TodoPageRepository } from './todo-page.repository.ts';
import './todo.schema.ts';

declare module '../../platform/graphql/context.ts' {
  interface Services {
    readonly todos: TodoService;
  }
}

export const todosFeature: Feature = {
  entities: [TodoEntity],

  compose({ database }, { feed, users }) {
    const todos = new TodoService(new TodoRepository(database), new TodoPageRepository(database), feed);
    users.beforeErasing((tx, userId) => todos.eraseAll(tx, userId));
    return { services: { todos }, sweeps: [() => todos.eraseExpiredTrash()] };
  },
};
