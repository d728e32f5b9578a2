import { defineEntity, p } from '@mikro-orm/core';
import { UserEntity } from '../../accounts/users/user.entity.ts';
import { DeletedListEntity } from '../../lists/storage/deleted-list.entity.ts';

/** The path name, colour and order that one user's CalDAV clients had set for a list that is now deleted. */
export const DeletedCollectionEntity = defineEntity({
  name: 'DavDeletedCollection',
  tableName: 'dav_deleted_collections',
  properties: {
    listId: () => p.manyToOne(DeletedListEntity).mapToPk().fieldName('list_id').deleteRule('cascade').primary(),
    userId: () => p.manyToOne(UserEntity).mapToPk().fieldName('user_id').deleteRule('cascade').primary(),
    name: p.text().collation('C'),
    color: p.text().nullable(),
    sortOrder: p.integer().nullable(),
  },
  indexes: [{ name: 'dav_deleted_collections_by_user', properties: ['userId'] }],
});
