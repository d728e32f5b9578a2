import type { Feature } from '../../platform/feature.ts';
import { DeletedListEntity } from '../lists/storage/deleted-list.entity.ts';
import { DeletedListSectionEntity } from '../lists/storage/deleted-list-section.entity.ts';
import { SectionEntity } from '../lists/storage/section.entity.ts';
import { ListTodosService } from './list-todos.service.ts';
import { ListTrashService } from './list-trash.service.ts';
import { OpenCountRepository } from './listing/open-count.repository.ts';
import { QueryNamesRepository } from './listing/query-names.repository.ts';
import { TodoPageRepository } from './listing/todo-page.repository.ts';
import { DeletedListTodoEntity } from './storage/deleted-list-todo.entity.ts';
import { DeletedListTodoRepository } from './storage/deleted-list-todo.repository.ts';
import { ListTodosRepository } from './storage/list-todos.repository.ts';
import { TodoEntity } from './storage/todo.entity.ts';
import { TodoRepository } from './storage/todo.repository.ts';
import { ADVANCE_POSITIONS } from './storage/todo.sql.ts';
import { TodoPlaceRepository } from './storage/todo-place.repository.ts';
import { TodoQuotaRepository } from './storage/todo-quota.repository.ts';
import { TodoService } from './todo.service.ts';
import { TodoAdoptionService } from './todo-adoption.service.ts';
import { TodoErasureService } from './todo-erasure.service.ts';
import { TodoIdService } from './todo-id.service.ts';
import { TodoQueryService } from './todo-query.service.ts';
import { TodoReadingService } from './todo-reading.service.ts';
import { UpcomingDatesService } from './upcoming-dates.service.ts';
import type { TodoStores } from './writing/todo-stores.ts';
import './todo.schema.ts';
import './open-count.schema.ts';
import './repeat.schema.ts';

declare module '../../platform/graphql/context.ts' {
  interface Services {
    readonly todos: TodoService;
    readonly ids: TodoIdService;
    readonly listTodos: ListTodosService;
    readonly todoAdoption: TodoAdoptionService;
    readonly todoReading: TodoReadingService;
    readonly todoQueries: TodoQueryService;
    readonly todoErasure: TodoErasureService;
    readonly upcomingDates: UpcomingDatesService;
  }
}

export const todosFeature: Feature<{ readonly TODO_QUOTA: number }> = {
  entities: [TodoEntity, DeletedListTodoEntity],
  afterRestore: ADVANCE_POSITIONS,

  compose({ settings, database }, { feed, events, lists, sections, deletedLists, access, users }) {
    const repository = new TodoRepository(database, settings.TODO_QUOTA);
    const places = new TodoPlaceRepository(database);
    const quota = new TodoQuotaRepository(database, settings.TODO_QUOTA);
    const stores: TodoStores = { todos: repository, places, quota, access, feed, events, deletedLists, writeHooks: [] };
    const ids = new TodoIdService(repository);
    const todos = new TodoService(stores, ids);
    const listed = new ListTodosRepository(database);
    const listTodos = new ListTodosService(stores, listed);
    const listTrash = new ListTrashService(stores, listed, new DeletedListTodoRepository(database));
    const todoQueries = new TodoQueryService(new QueryNamesRepository(database));
    const todoReading = new TodoReadingService(
      repository,
      new TodoPageRepository(database),
      new OpenCountRepository(database),
      todoQueries,
    );
    const todoErasure = new TodoErasureService(stores);
    users.beforeErasing((tx, userId) => todoErasure.eraseAll(tx, userId));
    lists.claimIdsWith(async (tx, userId, id) => (await ids.claim(tx, userId, [id])).length === 0);
    // A deleted list's id stays taken for all but its owner. If the owner uses it, the list can no longer be restored.
    ids.shareWith(DeletedListEntity.meta.tableName, (tx, userId, taken) => deletedLists.releaseIds(tx, userId, taken));
    for (const { meta } of [SectionEntity, DeletedListSectionEntity]) ids.shareWith(meta.tableName);
    deletedLists.countTodosWith((tx, listId) => places.countIn(tx, listId));
    sections.onDeleting((tx, audience, sectionId) => listTodos.emptySection(tx, audience, sectionId));
    deletedLists.addHook(listTrash);
    todos.addWriteHook(listTrash);
    return {
      services: {
        todos,
        ids,
        listTodos,
        todoAdoption: new TodoAdoptionService(stores),
        todoReading,
        todoQueries,
        todoErasure,
        upcomingDates: new UpcomingDatesService(),
      },
      sweeps: [() => todoErasure.eraseExpiredTrash()],
    };
  },
};
