import { defineEntity, p } from '@mikro-orm/core';
import { instant } from '../../../platform/database/columns.ts';
import type { Channel } from '../../accounts/users/actor.ts';
import type { EventKind, FieldChange } from '../model/event.ts';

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
    { name: 'events_by_todo', properties: ['todoId', 'placeId', 'id'] },
    { name: 'events_by_actor', properties: ['placeId', 'actorId', 'id'] },
    { name: 'events_by_kind', properties: ['placeId', 'kind', 'id'] },
    {
      name: 'events_by_member',
      expression: 'create index events_by_member on events (member_id, kind, place_id, id) where member_id is not null',
    },
  ],
});
