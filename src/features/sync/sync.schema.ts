import { builder } from '../../platform/graphql/builder.ts';
import { sizeInput } from '../../platform/graphql/connection.ts';
import { ListRef } from '../lists/list.types.ts';
import { TodoRef } from '../todos/todo.types.ts';
import { followChanges } from './change-stream.ts';
import { CHANGES_SIZE, changedOn, goneOn, type TodoChanges } from './changes.ts';

export const TodoChangesRef = builder.objectRef<TodoChanges>('TodoChanges').implement({
  description: 'A page of the change feed. Apply each in order, and you end with exactly the server’s todos and lists.',
  fields: (t) => ({
    todos: t.field({
      type: [TodoRef],
      description: 'The todos that were created, changed, restored or newly shared with you, as they are now.',
      resolve: (page) => changedOn(page, 'todo'),
    }),
    deletedIds: t.idList({
      description:
        'The ids of todos that were trashed or erased, or that you can no longer see. None is also in `todos`.',
      resolve: (page) => goneOn(page, 'todo'),
    }),
    lists: t.field({
      type: [ListRef],
      description:
        'The lists that were created, joined, or changed in name, colour, sections, members or roles, or in your own `position` or `archived`. A todo may name a list or a parent that comes in a later page.',
      resolve: (page) => changedOn(page, 'list'),
    }),
    deletedListIds: t.idList({
      description: 'The ids of lists that were deleted, or are no longer shared with you. None is also in `lists`.',
      resolve: (page) => goneOn(page, 'list'),
    }),
    cursor: t.exposeString('cursor', { description: 'Store it with these changes, and pass it as `since` to go on.' }),
    hasMore: t.exposeBoolean('hasMore', { description: 'Whether more changes are waiting already.' }),
  }),
});

builder.queryField('changes', (t) =>
  t.withAuth({ read: true }).field({
    type: TodoChangesRef,
    description: 'What changed after a cursor, in pages. A cursor that is too old fails with `RESYNC_REQUIRED`.',
    extensions: { size: { ...CHANGES_SIZE, shared: true } },
    args: {
      since: t.arg.string({
        description: 'A cursor from here or from `todoChanges`. Without it: every list and live todo.',
      }),
      first: t.arg.int({
        description: `How many changes to take, of todos, lists and saved filters together: ${CHANGES_SIZE.default} by default, ${CHANGES_SIZE.max} at most.`,
        validate: { schema: sizeInput(1, CHANGES_SIZE.max) },
      }),
    },
    resolve: (_root, { since, first }, { services, viewer }) =>
      services.sync.changes(viewer.user.id, since ?? null, first ?? undefined),
  }),
);

builder.queryField('latestCursor', (t) =>
  t.withAuth({ read: true }).string({
    description: 'A cursor for `changes` or `todoChanges` that gives what changes from now on, with no first load.',
    resolve: (_root, _args, { services, viewer }) => services.feed.latestCursor(viewer.user.id),
  }),
);

builder.subscriptionField('todoChanges', (t) =>
  t.withAuth({ read: true }).field({
    type: TodoChangesRef,
    description: 'Catches up from a cursor, then stays live. The first event comes at once, empty if need be.',
    extensions: { size: { ...CHANGES_SIZE, shared: true } },
    args: { since: t.arg.string({ description: 'A cursor from here or from `changes`. Without it: from now.' }) },
    subscribe: async (_root, { since }, { services, viewer }) =>
      services.streams.open(viewer, await followChanges(services.sync, viewer.user.id, since ?? null)),
    resolve: async (changes: TodoChanges, _args, context) => {
      await context.beforeEvent?.();
      return changes;
    },
  }),
);
