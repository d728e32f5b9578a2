import { dayInput, idInput } from '../../core/values.ts';
import { builder } from '../../platform/graphql/builder.ts';
import { TodoRef } from './todo.types.ts';
import { MAX_UPCOMING_DATES } from './upcoming-dates.service.ts';

builder.objectField(TodoRef, 'upcomingDates', (t) =>
  t.withAuth({ read: true }).field({
    type: ['Date'],
    description: `The days of its series after \`dueDate\`, ${MAX_UPCOMING_DATES} at most, if each occurrence is completed on its day. Empty unless it is open and repeats.`,
    extensions: { size: { default: MAX_UPCOMING_DATES, max: MAX_UPCOMING_DATES } },
    args: {
      until: t.arg({
        type: 'Date',
        required: true,
        description: 'The last day to include.',
        validate: { schema: dayInput },
      }),
    },
    resolve: (todo, { until }, { services, viewer }) => services.upcomingDates.find(viewer.callerId, todo, until),
  }),
);

builder.mutationField('skipOccurrence', (t) =>
  t.withAuth({ write: true }).field({
    type: TodoRef,
    description:
      'Moves a repeating todo on to the next day of its series, with its start, its reminder and the dates of its open subtasks. It makes no completed todo, and counts against COUNT. The last occurrence cannot be skipped.',
    args: {
      id: t.arg.id({ required: true, description: 'The id of the todo.', validate: { schema: idInput } }),
      dueDate: t.arg({
        type: 'Date',
        required: true,
        description: 'The day to skip. A todo that is not due on it is returned unchanged, so a retry is safe.',
        validate: { schema: dayInput },
      }),
    },
    resolve: (_root, { id, dueDate }, { services, viewer }) => services.todos.skip(viewer.actor, id, dueDate),
  }),
);
