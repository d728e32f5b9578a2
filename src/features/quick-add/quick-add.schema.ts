import type { QuickAdd, Span } from '../../core/quick-add/quick-add.ts';
import { textOfLength } from '../../core/text/text.ts';
import { MAX_LINE, MAX_TAG, MAX_TAGS } from '../../core/todo-limits.ts';
import { idInput } from '../../core/values.ts';
import { builder } from '../../platform/graphql/builder.ts';
import { MAX_DESCRIPTION, MAX_TITLE } from '../todos/model/todo.input.ts';
import { RecurrenceRef } from '../todos/repeat.types.ts';
import { PriorityRef, TodoRef } from '../todos/todo.types.ts';

const SpanRef = builder.objectRef<Span>('QuickAddSpan').implement({
  description: 'A part of the text that left the title.',
  fields: (t) => ({
    field: t.exposeString('field', {
      description:
        'The field of `QuickAdd` that it sets. `sectionId` sets the list too, `dueDate` may set the time, and `recurrence` sets the date and may set the time.',
    }),
    text: t.exposeString('text', { description: 'As it was typed.', extensions: { characters: MAX_LINE } }),
    start: t.exposeInt('start', { description: 'Where it begins in the text, in UTF-16 units from 0.' }),
  }),
});

const QuickAddRef = builder.objectRef<QuickAdd>('QuickAdd').implement({
  description: 'The todo that a line of text would make.',
  fields: (t) => ({
    title: t.exposeString('title', {
      description: 'What is left. It is never empty.',
      extensions: { characters: MAX_TITLE },
    }),
    description: t.exposeString('description', {
      nullable: true,
      description: 'What follows ` // `.',
      extensions: { characters: MAX_DESCRIPTION },
    }),
    listId: t.exposeID('listId', {
      nullable: true,
      description: 'From `#List`, or else the argument. Null for the inbox.',
    }),
    sectionId: t.exposeID('sectionId', { nullable: true, description: 'From `#List/Section`.' }),
    assigneeId: t.exposeID('assigneeId', { nullable: true, description: 'From `+Member`.' }),
    tags: t.exposeStringList('tags', {
      description: 'From each `@tag`.',
      extensions: { characters: MAX_TAGS * MAX_TAG },
    }),
    priority: t.expose('priority', { type: PriorityRef, description: 'From `p1` (`HIGH`) to `p4` (`NONE`).' }),
    dueDate: t.expose('dueDate', {
      type: 'Date',
      nullable: true,
      description: 'From a phrase at the end, in your time zone.',
    }),
    dueTime: t.exposeString('dueTime', { nullable: true, description: 'From the same phrase, such as `17:00:00`.' }),
    recurrence: t.expose('recurrence', { type: RecurrenceRef, nullable: true, description: 'From the same phrase.' }),
    remindBefore: t.exposeInt('remindBefore', {
      nullable: true,
      description: 'In minutes, from `!30m`, `!2h` or `!1d`.',
    }),
    spans: t.expose('spans', {
      type: [SpanRef],
      description: 'What left the title, in order.',
      // The spans together are no longer than the text, so they are priced as one.
      extensions: { size: { default: 1, max: MAX_LINE / 2 } },
    }),
  }),
});

const line = builder.args((t) => ({
  text: t.string({
    required: true,
    description: `Such as \`Call mum tomorrow 5pm #Home @phone p1\`; ${MAX_LINE} characters at most.`,
    validate: { schema: textOfLength(1, MAX_LINE) },
  }),
  listId: t.id({
    description: 'The list for a text that names none. The inbox by default.',
    validate: { schema: idInput },
  }),
}));

builder.queryField('parseQuickAdd', (t) =>
  t.withAuth({ read: true }).field({
    type: QuickAddRef,
    description: 'Says how `quickAddTodo` would read a text. It stores nothing.',
    args: line,
    resolve: (_root, args, { services, viewer }) => services.quickAdd.parse(viewer.user, args),
  }),
);

builder.mutationField('quickAddTodo', (t) =>
  t.withAuth({ write: true }).field({
    type: TodoRef,
    description: 'Creates a todo from a line of text, with its date, repeat, list, tags and more.',
    args: {
      ...line,
      id: t.arg.id({
        description: 'A UUID of your choice. If you can see that todo already, it is returned, so a retry is safe.',
        validate: { schema: idInput },
      }),
    },
    resolve: (_root, { id, ...args }, { services, viewer }) => services.quickAdd.add(viewer, args, id),
  }),
);
