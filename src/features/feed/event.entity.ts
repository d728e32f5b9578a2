import { defineEntity, p } from '@mikro-orm/core';
import { instant } from '../../platform/database/columns.ts';
import type { Channel } from '../accounts/users/actor.ts';
import { IS_RARE } from './event.sql.ts';
import type { EventKind, FieldChange } from './event.ts';

function index(name: string, definition: string): { name: string; expression: string } {
  return { name, expression: `create index ${name} on events ${definition}` };
}

/**
 * It has no foreign keys, since checking them would slow every write. Erasing a todo, a list's history or an account
 * deletes the events explicitly. No index begins with `id`, so look an event up by its place too.
 */
export const EventEntity = defineEntity({
  name: 'Event',
  tableName: 'events',
  properties: {
    placeId: p.uuid().primary(),
    id: p.bigint('number').primary().autoincrement(),
    at: instant().index(),
    actorId: p.uuid(),
    todoId: p.uuid().nullable(),
    memberId: p.uuid().nullable(),
    count: p.integer().nullable(),
    kind: p.text().$type<EventKind>(),
    via: p.text().$type<Channel>(),
    title: p.text(),
    changes: p.json<readonly FieldChange[]>(),
  },
  indexes: [
    index('events_by_todo', '(todo_id, place_id, id) where todo_id is not null'),
    index('events_by_member', '(member_id, kind, place_id, id) where member_id is not null'),
    // The next two leave out what most writes store. Every event in an inbox has the same actor.
    index('events_by_actor', '(place_id, actor_id, id) where actor_id <> place_id'),
    index('events_by_kind', `(place_id, kind, id) where ${IS_RARE}`),
  ],
});
