import { defineEntity, p } from '@mikro-orm/core';
import { UserEntity } from '../../accounts/users/user.entity.ts';
import { ListEntity } from '../../lists/storage/list.entity.ts';

/** The path name, colour and order that one user's CalDAV clients have set for a list, or for the inbox. */
export const CollectionEntity = defineEntity({
  name: 'DavCollection',
  tableName: 'dav_collections',
  properties: {
    userId: () => p.manyToOne(UserEntity).mapToPk().fieldName('user_id').deleteRule('cascade').primary(),
    // The last segment of the collection's path.
    name: p.text().collation('C').primary(),
    listId: () => p.manyToOne(ListEntity).mapToPk().fieldName('list_id').nullable().deleteRule('cascade'),
    color: p.text().nullable(),
    sortOrder: p.integer().nullable(),
  },
  uniques: [{ name: 'dav_collections_by_list', properties: ['listId', 'userId'] }],
});
