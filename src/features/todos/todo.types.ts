import { MAX_TAG, MAX_TAGS } from '../../core/todo-limits.ts';
import { builder } from '../../platform/graphql/builder.ts';
import { connectionOf } from '../../platform/graphql/connection.ts';
import { NodeRef } from '../../platform/graphql/node.ts';
import { personField } from '../accounts/users/person.types.ts';
import { TRASH_DAYS } from '../lists/model/deleted-list.ts';
import { MAX_DESCRIPTION, MAX_TITLE, moveInput, todoDraftInput, todoPatchInput } from './model/todo.input.ts';
import type { ShownTodo, TodoPatch } from './model/todo.ts';
import { dueAtOf } from './model/todo-schedule.ts';
import { RecurrenceInputRef, RecurrenceRef } from './repeat.types.ts';
import { MAX_POSITION_LENGTH } from './writing/todo-ordering.ts';

export const StatusRef = builder.enumType('TodoStatus', {
  description: 'The progress of a todo.',
  values: {
    PENDING: { description: 'Not begun.' },
    IN_PROGRESS: { description: 'Begun.' },
    COMPLETED: { description: 'Done.' },
  },
});

export const PriorityRef = builder.enumType('TodoPriority', {
  description: 'How much a todo matters.',
  values: {
    NONE: { description: 'Not ranked. Sorts below `LOW`.' },
    LOW: { description: 'It can wait.' },
    MEDIUM: { description: 'It matters.' },
    HIGH: { description: 'It comes first.' },
  },
});

export const TodoRef = builder.objectRef<ShownTodo>('Todo').implement({
  description: 'Something to do. Only the members of its list can see it or, in an inbox, its owner.',
  interfaces: [NodeRef],
  fields: (t) => ({
    title: t.exposeString('title', { description: 'What is to be done.', extensions: { characters: MAX_TITLE } }),
    description: t.exposeString('description', {
      nullable: true,
      description: 'Notes, as plain text.',
      extensions: { characters: MAX_DESCRIPTION },
    }),
    status: t.expose('status', { type: StatusRef, description: 'Whether it is pending, in progress or completed.' }),
    priority: t.expose('priority', { type: PriorityRef, description: 'How much it matters.' }),
    tags: t.exposeStringList('tags', {
      description: 'Labels in lower case, in the order given.',
      extensions: { characters: MAX_TAGS * MAX_TAG },
    }),
    startDate: t.expose('startDate', {
      type: 'Date',
      nullable: true,
      description:
        'The day before which it is not to be begun. Never after `dueDate`. A next occurrence keeps the gap between the two.',
    }),
    dueDate: t.expose('dueDate', { type: 'Date', nullable: true, description: 'The day on which it is due.' }),
    dueTime: t.exposeString('dueTime', {
      nullable: true,
      description: 'The time on the clock at which it is due, such as `09:30:00`.',
    }),
    timeZone: t.exposeString('timeZone', {
      nullable: true,
      description: 'The IANA zone of `dueTime`. If null, the time floats: read it on the user’s own clock.',
    }),
    dueAt: t.field({
      type: 'DateTime',
      nullable: true,
      description:
        'The moment at which it is due. Null unless it has a `timeZone`. When the clocks change, a skipped time moves forward, and a time that occurs twice is its first occurrence.',
      resolve: ({ dueDate, dueTime, timeZone = null }) => dueAtOf({ dueDate, dueTime, timeZone }),
    }),
    recurrence: t.expose('recurrence', {
      type: RecurrenceRef,
      nullable: true,
      description: 'How it repeats. Completing it passes this on to the next occurrence.',
    }),
    listId: t.exposeID('listId', { nullable: true, description: 'Its list. Null for the inbox.' }),
    sectionId: t.exposeID('sectionId', {
      nullable: true,
      description:
        'Its section. Only a top-level todo of a list has one. `position` still orders all the top-level todos of the list.',
    }),
    parentId: t.exposeID('parentId', {
      nullable: true,
      description: 'The todo of which it is a subtask, which is in the same list.',
    }),
    position: t.exposeString('position', {
      description: 'Its place among its siblings. Opaque ASCII: sort by comparing bytes, and not by locale.',
      extensions: { characters: MAX_POSITION_LENGTH },
    }),
    assigneeId: t.exposeID('assigneeId', {
      nullable: true,
      description: 'The member who is to do it, and gets its reminder. Cleared when they can no longer see it.',
    }),
    assignee: t.field(personField('The member who is to do it.', ({ assigneeId }) => assigneeId)),
    remindAt: t.expose('remindAt', {
      type: 'DateTime',
      nullable: true,
      description: 'When to send a reminder. While `remindBefore` is set, it is derived from that.',
    }),
    remindBefore: t.exposeInt('remindBefore', {
      nullable: true,
      description:
        'How many minutes before the due time to remind, or before 09:00 on a day with no time. `remindAt` then follows the due fields, the assignee and the repeat. A day or a floating time is read in the recipient’s zone.',
    }),
    version: t.exposeInt('version', { description: '1 at creation, and one more for each write that changes it.' }),
    createdAt: t.expose('createdAt', { type: 'DateTime', description: 'When it was created.' }),
    updatedAt: t.expose('updatedAt', { type: 'DateTime', description: 'When it last changed.' }),
    completedAt: t.expose('completedAt', {
      type: 'DateTime',
      nullable: true,
      description: 'When it was completed. Null unless the status is `COMPLETED`.',
    }),
    createdBy: t.field(
      personField(
        'Who created it, or the first todo of its series. Null once that account is gone, and for a todo that is older than the server’s history.',
        ({ createdById }) => createdById,
      ),
    ),
    completedBy: t.field(
      personField(
        'Who completed it. Null unless the status is `COMPLETED`, and if that is not known, as for an imported todo.',
        ({ completedById }) => completedById,
      ),
    ),
    deletedAt: t.expose('deletedAt', {
      type: 'DateTime',
      nullable: true,
      description: `When it went to the trash, where it stays for ${TRASH_DAYS} days. Null unless it is in the trash.`,
    }),
  }),
});

export const TodoConnectionRef = connectionOf(TodoRef, 'todos');

const TITLE = 'Trimmed; 1 to 200 characters.';
const DESCRIPTION = 'Trimmed; 2,000 characters at most. A blank one becomes null.';
const TAGS = 'Trimmed and lower-cased, with repeats dropped; 20 at most, each of 1 to 50 characters.';
const START_DATE = 'The day before which it is not to be begun. Needs no `dueDate`, and must not be after it.';
const DUE_DATE = 'The day on which it is due.';
const DUE_TIME = 'A time on the clock, such as `09:30` or `09:30:15`. Needs a `dueDate`.';
const TIME_ZONE = 'An IANA name. Needs a `dueTime`, which floats without it.';
const RECURRENCE = 'Needs a `dueDate`, and a top-level todo.';
const REMIND_AT = 'When to send a reminder to the assignee, or else to whoever set it.';
const REMIND_BEFORE =
  'Minutes before the due time, or before 09:00 on a day with no time; 0 to 525,600. Needs a `dueDate`. A `remindAt` that is sent with it is ignored.';
const ASSIGNEE = 'The `userId` of a member of its list or, in the inbox, your own id.';

export const CreateTodoInputRef = builder.inputType('CreateTodoInput', {
  description: 'A new todo, which goes last among its siblings unless it has an `afterId`. Lengths count code points.',
  validate: { schema: todoDraftInput },
  fields: (t) => ({
    id: t.id({ description: 'A UUID of your choice. Sent again, it returns the stored todo, so a retry is safe.' }),
    listId: t.id({ description: 'The inbox by default. With `parentId`, leave it out or give the parent’s.' }),
    sectionId: t.id({ description: 'Puts it in this section, and so in the section’s list. Not with `parentId`.' }),
    parentId: t.id({ description: 'Makes it a subtask. In `createTodos`, this may be the `id` of any other item.' }),
    afterId: t.id({ description: 'The sibling to follow. In `createTodos`, this may be the `id` of an earlier item.' }),
    title: t.string({ required: true, description: TITLE }),
    description: t.string({ description: DESCRIPTION }),
    status: t.field({ type: StatusRef, description: '`PENDING` by default.' }),
    priority: t.field({ type: PriorityRef, description: '`NONE` by default.' }),
    tags: t.stringList({ description: TAGS }),
    startDate: t.field({ type: 'Date', description: START_DATE }),
    dueDate: t.field({ type: 'Date', description: DUE_DATE }),
    dueTime: t.string({ description: DUE_TIME }),
    timeZone: t.string({ description: TIME_ZONE }),
    recurrence: t.field({ type: RecurrenceInputRef, description: RECURRENCE }),
    remindAt: t.field({ type: 'DateTime', description: REMIND_AT }),
    remindBefore: t.int({ description: REMIND_BEFORE }),
    assigneeId: t.id({ description: ASSIGNEE }),
  }),
});

export const UpdateTodoInputRef = builder.inputRef<TodoPatch, false>('UpdateTodoInput').implement({
  description:
    'Changes to a todo. A field that is left out is kept, and null clears it. Clearing `dueDate` or `dueTime` also clears the fields that need it. A `dueDate` that is moved before `startDate` takes that along.',
  validate: { schema: todoPatchInput },
  fields: (t) => ({
    title: t.string({ description: `${TITLE} Not null.` }),
    description: t.string({ description: DESCRIPTION }),
    status: t.field({ type: StatusRef, description: 'Not null.' }),
    priority: t.field({ type: PriorityRef, description: 'Not null.' }),
    tags: t.stringList({ description: `Replaces the tags. ${TAGS}` }),
    addTags: t.stringList({
      description: 'Adds these tags after those that the todo has, so that two devices’ tags merge. Not with `tags`.',
    }),
    removeTags: t.stringList({ description: 'Removes these tags, if the todo has them. Not with `tags`.' }),
    startDate: t.field({ type: 'Date', description: START_DATE }),
    dueDate: t.field({ type: 'Date', description: DUE_DATE }),
    dueTime: t.string({ description: DUE_TIME }),
    timeZone: t.string({ description: TIME_ZONE }),
    recurrence: t.field({ type: RecurrenceInputRef, description: RECURRENCE }),
    remindAt: t.field({
      type: 'DateTime',
      description: `${REMIND_AT} Another time, or null, clears \`remindBefore\`.`,
    }),
    remindBefore: t.int({
      description: `${REMIND_BEFORE} Clearing it, or the \`dueDate\`, clears the derived \`remindAt\` too.`,
    }),
    assigneeId: t.id({ description: ASSIGNEE }),
  }),
});

export const MoveTodoInputRef = builder.inputType('MoveTodoInput', {
  description: 'Where a todo goes, with its subtasks. If the list or the parent is left out, it stays the same.',
  validate: { schema: moveInput },
  fields: (t) => ({
    listId: t.id({ description: 'Null is the inbox. Another list, with no `parentId`, means its top level.' }),
    sectionId: t.id({
      description:
        'Null is no section. A section means the top level of its list. If this is left out, a todo keeps its section unless it leaves the list or becomes a subtask.',
    }),
    parentId: t.id({ description: 'Null is the top level. The todo moves to its new parent’s list.' }),
    afterId: t.id({ description: 'The sibling to follow. With neither this nor `beforeId`, the todo goes last.' }),
    beforeId: t.id({ description: 'The sibling to come before.' }),
  }),
});
