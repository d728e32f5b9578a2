import { PAGE_SIZE } from '../../core/paging.ts';
import { idInput } from '../../core/values.ts';
import { builder } from '../../platform/graphql/builder.ts';
import { pageArgs } from '../../platform/graphql/connection.ts';
import { countsOnly, selectsOnlyOfItems } from '../../platform/graphql/look-ahead.ts';
import { findAsNode } from '../../platform/graphql/node.ts';
import { ListRef } from '../lists/list.types.ts';
import { MAX_BULK, TOO_MANY, todoIdsInput } from './model/todo.input.ts';
import { BRIEF_FIELDS, MAX_BACKDATING_DAYS } from './model/todo.ts';
import { CreateTodoInputRef, MoveTodoInputRef, TodoConnectionRef, TodoRef, UpdateTodoInputRef } from './todo.types.ts';
import { TodoFilterRef, TodoOrderRef } from './todo-filter.types.ts';

const { id, ids, patch, expectedVersion } = builder.args((t) => ({
  id: t.id({ required: true, description: 'The id of the todo.', validate: { schema: idInput } }),
  ids: t.idList({
    required: true,
    description: `The ids of the todos; ${MAX_BULK} at most.`,
    validate: { schema: todoIdsInput },
  }),
  patch: t.field({ type: UpdateTodoInputRef, required: true, description: 'What to change.' }),
  expectedVersion: t.int({
    description: 'If the todo is at another version, fail with `CONFLICT` and change nothing.',
  }),
}));

const BULK = 'All or nothing, with the results in the order given.';

builder.objectFields(TodoRef, (t) => ({
  list: t.withAuth({ read: true }).field({
    type: ListRef,
    nullable: true,
    description: 'Its list. Null for the inbox.',
    resolve: ({ listId }, _args, { services, viewer }) => (listId ? services.lists.find(viewer.user.id, listId) : null),
  }),

  parent: t.withAuth({ read: true }).field({
    type: TodoRef,
    nullable: true,
    description: 'The todo of which it is a subtask. A trashed todo’s parent may be trashed too.',
    resolve: (todo, _args, { services, viewer }) => services.todoReading.parentOf(viewer.user.id, todo),
  }),

  subtasks: t.withAuth({ read: true }).field({
    type: TodoConnectionRef,
    description: 'Its direct subtasks outside the trash, by position.',
    extensions: { size: PAGE_SIZE },
    args: { first: pageArgs.first, after: pageArgs.after },
    resolve: (todo, args, { services, viewer }, info) =>
      services.todoReading.subtasksOf(viewer.user.id, todo, { ...args, countOnly: countsOnly(info) }),
  }),

  nextOccurrence: t.withAuth({ read: true }).field({
    type: TodoRef,
    nullable: true,
    description: 'The todo that completing this one created, if that is outside the trash and you can see it.',
    resolve: ({ nextOccurrenceId: id }, _args, { services, viewer }) =>
      id ? services.todoReading.find(viewer.user.id, id) : null,
  }),
}));

builder.queryFields((t) => ({
  todo: t.withAuth({ read: true }).field({
    type: TodoRef,
    nullable: true,
    description: 'One todo. Null if there is none, it is in the trash, or you cannot see it.',
    extensions: { cacheable: true },
    args: { id },
    resolve: (_root, args, { services, viewer }) => services.todoReading.find(viewer.user.id, args.id),
  }),

  todos: t.withAuth({ read: true }).field({
    type: TodoConnectionRef,
    description: 'Your own todos and those shared with you, in pages.',
    extensions: { cacheable: true, size: PAGE_SIZE },
    args: {
      ...pageArgs,
      filter: t.arg({ type: TodoFilterRef, description: 'Which todos to list. By default, all outside the trash.' }),
      orderBy: t.arg({ type: TodoOrderRef, description: 'Newest first by default.' }),
    },
    resolve: (_root, args, { services, viewer, keepOutOfCache }, info) => {
      // A query depends on the user's today and on members' names, which change without a write to any todo.
      if (args.filter?.query) keepOutOfCache?.();
      return services.todoReading.list(viewer.user, {
        ...args,
        countOnly: countsOnly(info),
        brief: selectsOnlyOfItems(info, BRIEF_FIELDS),
      });
    },
  }),
}));

builder.mutationFields((t) => ({
  createTodo: t.withAuth({ write: true }).field({
    type: TodoRef,
    description: 'Creates a todo.',
    args: { input: t.arg({ type: CreateTodoInputRef, required: true, description: 'The new todo.' }) },
    resolve: (_root, { input }, { services, viewer }) => services.todos.create(viewer.actor, input),
  }),

  updateTodo: t.withAuth({ write: true }).field({
    type: TodoRef,
    description: 'Changes the fields given. If that changes nothing, `version` and `updatedAt` stay as they are.',
    args: { id, input: patch, expectedVersion },
    resolve: (_root, args, { services, viewer }) =>
      services.todos.update(viewer.actor, args.id, args.input, args.expectedVersion),
  }),

  completeTodo: t.withAuth({ write: true }).field({
    type: TodoRef,
    description:
      'Completes a todo and those under it, and creates the next occurrence of one that repeats. A completed todo is returned unchanged.',
    args: {
      id,
      expectedVersion,
      at: t.arg({
        type: 'DateTime',
        description: `When it was really completed, for a client that was offline. It becomes \`completedAt\`, and its day is “today” for a repeat. A future time is taken as now, and one over ${MAX_BACKDATING_DAYS} days ago as ${MAX_BACKDATING_DAYS} days ago.`,
      }),
    },
    resolve: (_root, args, { services, viewer }) =>
      services.todos.complete(viewer.actor, args.id, args.expectedVersion, args.at),
  }),

  moveTodo: t.withAuth({ write: true }).field({
    type: TodoRef,
    description:
      'Moves a todo among its siblings, under another parent or to another list. Only a list’s owner may move a todo out of it. A todo that is already there is returned unchanged.',
    args: {
      id,
      input: t.arg({ type: MoveTodoInputRef, required: true, description: 'Where it goes.' }),
      expectedVersion,
    },
    resolve: (_root, args, { services, viewer }) =>
      services.todos.move(viewer.actor, args.id, args.input, args.expectedVersion),
  }),

  deleteTodo: t.withAuth({ write: true }).field({
    type: TodoRef,
    description: 'Moves a todo, and those under it, to the trash.',
    args: { id, expectedVersion },
    resolve: (_root, args, { services, viewer }) => services.todos.trash(viewer.actor, args.id, args.expectedVersion),
  }),

  restoreTodo: t.withAuth({ write: true }).field({
    type: TodoRef,
    description:
      'Takes a todo out of the trash, with the subtasks that were trashed with it. A todo that is not in the trash gives `NOT_FOUND`.',
    args: { id },
    resolve: (_root, args, { services, viewer }) => services.todos.restore(viewer.actor, args.id),
  }),

  emptyTrash: t.withAuth({ write: true }).int({
    description:
      'Erases the trash of your inbox and of the lists that you own for good, and returns the number of todos. Your deleted lists can then no longer be restored.',
    extensions: { lengthy: true },
    resolve: (_root, _args, { services, viewer }) => services.todoErasure.emptyTrash(viewer.user.id),
  }),

  createTodos: t.withAuth({ write: true }).field({
    type: [TodoRef],
    description: `Creates several todos. ${BULK}`,
    extensions: { size: { max: MAX_BULK } },
    args: {
      inputs: t.arg({
        type: [CreateTodoInputRef],
        required: true,
        description: `The new todos; ${MAX_BULK} at most.`,
        validate: { maxLength: [MAX_BULK, { message: TOO_MANY }] },
      }),
    },
    resolve: (_root, { inputs }, { services, viewer }) => services.todos.createMany(viewer.actor, inputs),
  }),

  updateTodos: t.withAuth({ write: true }).field({
    type: [TodoRef],
    description: `Makes the same change to several todos. ${BULK}`,
    extensions: { size: { max: MAX_BULK }, lengthy: true },
    args: { ids, input: patch },
    resolve: (_root, args, { services, viewer }) => services.todos.updateMany(viewer.actor, args.ids, args.input),
  }),

  moveTodos: t.withAuth({ write: true }).field({
    type: [TodoRef],
    description: `Moves several todos as \`moveTodo\` does, so that they end side by side in the order given. If they are not siblings, a list or parent that is left out is that of \`afterId\` or \`beforeId\`, or else they go to the top level of their list. ${BULK}`,
    extensions: { size: { max: MAX_BULK }, lengthy: true },
    args: { ids, input: t.arg({ type: MoveTodoInputRef, required: true, description: 'Where they go.' }) },
    resolve: (_root, args, { services, viewer }) => services.todos.moveMany(viewer.actor, args.ids, args.input),
  }),

  deleteTodos: t.withAuth({ write: true }).field({
    type: [TodoRef],
    description: `Moves several todos to the trash. ${BULK}`,
    extensions: { size: { max: MAX_BULK }, lengthy: true },
    args: { ids },
    resolve: (_root, args, { services, viewer }) => services.todos.trashMany(viewer.actor, args.ids),
  }),
}));

findAsNode(TodoRef, (id, { services, viewer }) => services.todoReading.find(viewer.user.id, id));
