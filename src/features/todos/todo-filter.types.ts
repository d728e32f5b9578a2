import { MAX_FILTER_LENGTH, MAX_TERMS } from '../../core/filters/filter.ts';
import { builder } from '../../platform/graphql/builder.ts';
import { todoFilterInput } from './model/todo.input.ts';
import { PriorityRef, StatusRef } from './todo.types.ts';

export const TodoFilterRef = builder.inputType('TodoFilter', {
  description: 'Every condition given must hold. Null, or an empty list, is no condition.',
  validate: { schema: todoFilterInput },
  fields: (t) => ({
    status: t.field({ type: [StatusRef], description: 'Has one of these values.' }),
    priority: t.field({ type: [PriorityRef], description: 'Has one of these values.' }),
    tags: t.stringList({ description: 'Has all of these tags.' }),
    dueFrom: t.field({ type: 'Date', description: 'Is due on this day or later.' }),
    dueTo: t.field({ type: 'Date', description: 'Is due on this day or earlier.' }),
    search: t.string({
      description:
        'Has every word somewhere in its title or description, whatever the case or accents. 200 characters at most.',
    }),
    listId: t.id({ description: 'Is in this list, at any level.' }),
    inbox: t.boolean({ description: 'True: is in no list. False: is in some list.' }),
    parentId: t.id({ description: 'Is a direct subtask of this todo.' }),
    topLevel: t.boolean({ description: 'True: has no parent. False: has one.' }),
    hasDueDate: t.boolean({ description: 'True: has a due date. False: has none.' }),
    assigneeId: t.id({ description: 'Is assigned to this user.' }),
    assigned: t.boolean({ description: 'True: has an assignee. False: has none.' }),
    sectionId: t.id({ description: 'Is in this section. A subtask is in none.' }),
    completedFrom: t.field({ type: 'DateTime', description: 'Was completed at this time or later.' }),
    completedTo: t.field({ type: 'DateTime', description: 'Was completed at this time or earlier.' }),
    archived: t.boolean({
      description: 'True: is in a list that you have archived. False: is in another list, or in the inbox.',
    }),
    trashed: t.boolean({ description: 'True lists the trash in place of the live todos.' }),
    query: t.string({
      description: `Passes this filter, such as \`(today | overdue) & #Home & !@waiting\`. It may have ${MAX_FILTER_LENGTH} characters and ${MAX_TERMS} terms. One that cannot be read gives \`VALIDATION_ERROR\`.`,
    }),
  }),
});

const OrderFieldRef = builder.enumType('TodoOrderField', {
  description: 'What to sort todos by. Ties are broken by the order of creation, and then by the id.',
  values: {
    CREATED_AT: { description: 'Todos that were created in one call keep the order given.' },
    UPDATED_AT: { description: 'The time of the last change.' },
    DUE_DATE: { description: 'By day, and then by `dueTime`. Todos without either come last, in either direction.' },
    POSITION: { description: 'The order that `moveTodo` sets. Use it for todos with the same list and parent.' },
    PRIORITY: { description: '`ASC` runs from `NONE` to `HIGH`.' },
    TITLE: {
      description: 'Whatever the case or accents, and otherwise by Unicode code points: `10` comes before `9`.',
    },
    COMPLETED_AT: { description: 'The time of completion. Open todos come last, in either direction.' },
  },
});

const DirectionRef = builder.enumType('OrderDirection', {
  description: 'Which way a list runs.',
  values: { ASC: { description: 'Lowest or earliest first.' }, DESC: { description: 'Highest or latest first.' } },
});

export const TodoOrderRef = builder.inputType('TodoOrder', {
  description: 'The order of a list of todos.',
  fields: (t) => ({
    field: t.field({ type: OrderFieldRef, required: true, description: 'What to sort by.' }),
    direction: t.field({ type: DirectionRef, required: true, description: 'Which way.' }),
  }),
});
