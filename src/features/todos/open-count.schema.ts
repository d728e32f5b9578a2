import { builder } from '../../platform/graphql/builder.ts';
import { ListRef } from '../lists/list.types.ts';

// The count is cacheable, because every write to a list's todos raises the change counter of each member.
builder.objectField(ListRef, 'openCount', (t) =>
  t.withAuth({ read: true }).int({
    description:
      'How many of its todos, subtasks included, are neither completed nor in the trash. A new count does not bring the list in `changes`.',
    resolve: ({ id }, _args, { services, viewer }) => services.todoReading.countOpen(viewer.user.id, id),
  }),
);
