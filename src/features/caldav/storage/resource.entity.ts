import { defineEntity, p } from '@mikro-orm/core';
import { TodoEntity } from '../../todos/storage/todo.entity.ts';
import type { Said } from '../vtodo/fields.ts';

/**
 * A todo's CalDAV name and UID, and the text that a client has put. A todo with no row is named `<id>.ics`, and its UID
 * is its id.
 */
export const ResourceEntity = defineEntity({
  name: 'DavResource',
  tableName: 'dav_resources',
  properties: {
    todoId: () => p.manyToOne(TodoEntity).mapToPk().fieldName('todo_id').deleteRule('cascade').primary(),
    // The id of the todo's list or, for an inbox, of its owner.
    place: p.uuid(),
    name: p.text().collation('C'),
    uid: p.text(),
    // UIDs are indexed by their digests, since a UID can be too long for an index.
    uidKey: p.text().collation('C'),
    parentKey: p.text().collation('C').default(''),
    // True if the text names a parent, but the todo could not yet be nested under that parent.
    awaitsParent: p.boolean().default(false),
    // The todo's version when it moved here with its parent. The client may not know yet that it has moved.
    carriedIn: p.integer().nullable(),
    sortOrder: p.bigint('number').nullable(),
    text: p.text().nullable(),
    // The todo's fields as the text states them, and the todo's version when the text was stored.
    said: p.json<Said>().nullable(),
    version: p.integer().default(0),
  },
  indexes: [
    { name: 'dav_resources_by_name', properties: ['place', 'name'] },
    { name: 'dav_resources_by_uid', properties: ['place', 'uidKey'] },
    { name: 'dav_resources_by_parent', properties: ['place', 'parentKey', 'sortOrder'] },
  ],
  checks: [{ name: 'dav_resources_said_check', expression: '(text is null) = (said is null)' }],
});
