import { z } from 'zod';
import { idInput } from '../../core/values.ts';
import { builder } from '../../platform/graphql/builder.ts';
import type { Channel } from '../accounts/users/actor.ts';
import { personField } from '../accounts/users/person.types.ts';
import type { EventKind, FieldChange } from '../feed/model/event.ts';
import { EVENT_KINDS } from '../feed/model/event.ts';
import { TodoRef } from '../todos/todo.types.ts';
import type { ShownEvent } from './history.ts';

const MAY_GROW = 'Later releases may add values, so pass over one that you do not know.';

export const EventKindRef = builder.enumType('EventKind', {
  description: `What an event records. ${MAY_GROW}`,
  values: {
    TODO_CREATED: { description: 'A todo was created.' },
    TODO_UPDATED: { description: 'A todo’s fields changed, and it was neither completed nor reopened.' },
    TODO_COMPLETED: { description: 'A todo was completed, by any means. `changes` has what changed with it.' },
    TODO_REOPENED: { description: 'A completed todo got another status.' },
    TODO_MOVED: {
      description: 'A todo got another parent, section or list. A move between lists has an event in each.',
    },
    TODO_TRASHED: { description: 'A todo went to the trash.' },
    TODO_RESTORED: { description: 'A todo came back from the trash.' },
    TODOS_IMPORTED: { description: 'An import added `count` todos to a list, which it may have created.' },
    TAG_CHANGED: {
      description:
        'The tag `title` was renamed or deleted on `count` todos. `changes` has its old and new name, as `tags`.',
    },
    COMMENT_ADDED: { description: 'A todo got a comment. Events never hold a comment’s text.' },
    COMMENT_UPDATED: { description: 'A comment was edited.' },
    COMMENT_DELETED: { description: 'A comment was erased.' },
    ATTACHMENT_ADDED: { description: 'A file was attached to a todo.' },
    ATTACHMENT_DELETED: { description: 'An attached file was erased.' },
    LIST_CREATED: { description: 'A list was created.' },
    LIST_UPDATED: {
      description:
        'A list got another name or colour, or a section changed. The field `section` has that section’s old and new name: `from` is null for a new one, and `to` for a deleted one. A move has the same name in both, and `sectionPosition` with the old and new place, from 1.',
    },
    LIST_DELETED: { description: 'A list was deleted, with `count` todos. Its history stays visible to its owner.' },
    LIST_RESTORED: { description: 'A deleted list came back, with `count` todos.' },
    MEMBER_JOINED: { description: 'Someone accepted an invitation.' },
    MEMBER_LEFT: { description: 'A member left or, if the actor is someone else, was removed.' },
    MEMBER_ROLE_CHANGED: { description: 'A member got another role. `OWNER` means that the list was handed over.' },
  } satisfies Record<EventKind, object>,
});

const ChannelRef = builder.enumType('Channel', {
  description: `How a write reached the server. ${MAY_GROW}`,
  values: {
    API: { description: 'By GraphQL, as from the app.' },
    CALDAV: { description: 'From a CalDAV app.' },
    MCP: { description: 'By an assistant, through MCP.' },
    COMMAND: { description: 'By the `todoql` command.' },
  } satisfies Record<Channel, object>,
});

const FieldChangeRef = builder.objectRef<FieldChange>('FieldChange').implement({
  description:
    'A field’s old and new value, as the API spells them. Tags are a JSON array, a recurrence is its rule, and a description is cut to 200 characters. A `listId` is null for the inbox, and for a list that you cannot see.',
  fields: (t) => ({
    field: t.exposeString('field', { description: 'The API’s name for it, such as `dueDate`.' }),
    from: t.exposeString('from', { nullable: true, description: 'The old value.', extensions: { characters: 200 } }),
    to: t.exposeString('to', { nullable: true, description: 'The new value.', extensions: { characters: 200 } }),
  }),
});

export const EventRef = builder.objectRef<ShownEvent>('Event').implement({
  description: 'Something that a user did in a list or an inbox.',
  fields: (t) => ({
    id: t.id({ description: 'Opaque, and unique among events.', resolve: ({ id }) => String(id) }),
    kind: t.expose('kind', { type: EventKindRef, description: 'What happened.' }),
    at: t.expose('at', { type: 'DateTime', description: 'When the server stored the write.' }),
    actor: t.field(personField('Who did it. Null once that account is gone.', ({ actorId }) => actorId)),
    via: t.expose('via', { type: ChannelRef, description: 'How the write reached the server.' }),
    listId: t.exposeID('listId', { nullable: true, description: 'The list in which it happened. Null for the inbox.' }),
    todoId: t.exposeID('todoId', { nullable: true, description: 'The todo that it is about, if any.' }),
    todo: t.withAuth({ read: true }).field({
      type: TodoRef,
      nullable: true,
      description: 'That todo as it is now, if it is outside the trash and you can see it.',
      resolve: ({ todoId }, _args, { services, viewer }) =>
        todoId ? services.todoReading.find(viewer.user.id, todoId) : null,
    }),
    member: t.field(
      personField('The member who joined, left or got a role, or the todo’s new assignee.', ({ memberId }) => memberId),
    ),
    title: t.exposeString('title', {
      description: 'The title of the todo, or the name of the list, the member or the tag, at that time.',
      extensions: { characters: 200 },
    }),
    changes: t.expose('changes', {
      type: [FieldChangeRef],
      description: 'The fields that changed. A completed repeat has `nextOccurrenceId`. Empty for something new.',
      // Tags can be longer than `from` and `to` declare, but most fields are far shorter, so the sum holds.
      extensions: { size: { default: 2, max: 16 } },
    }),
    count: t.exposeInt('count', {
      nullable: true,
      description: 'How many todos were imported, had a tag changed, or were deleted or restored with their list.',
    }),
  }),
});

export const EventFilterRef = builder.inputType('EventFilter', {
  description: 'Every condition given must hold. Null, or an empty list, is no condition.',
  validate: {
    schema: z.object({
      listId: idInput.nullish(),
      todoId: idInput.nullish(),
      actorId: idInput.nullish(),
      kinds: z.array(z.enum(EVENT_KINDS)).nullish(),
    }),
  },
  fields: (t) => ({
    listId: t.id({ description: 'Happened in this list.' }),
    todoId: t.id({ description: 'Is about this todo.' }),
    actorId: t.id({ description: 'Is this user’s doing.' }),
    kinds: t.field({ type: [EventKindRef], description: 'Is of one of these kinds.' }),
  }),
});
