import { defineEntity, p } from '@mikro-orm/core';
import { instant } from '../../../platform/database/columns.ts';
import { UserEntity } from '../../accounts/users/user.entity.ts';
import { PLACEMENT } from './placement.entity.ts';

/**
 * A list that its owner can restore. It has a table of its own, so that no query on `lists` has to leave it out. Other
 * tables keep the list's members and todos, and their rows are deleted with this one.
 */
export const DeletedListEntity = defineEntity({
  name: 'DeletedList',
  tableName: 'deleted_lists',
  properties: {
    id: p.uuid().primary(),
    ownerId: () => p.manyToOne(UserEntity).mapToPk().fieldName('owner_id').deleteRule('cascade'),
    name: p.text(),
    color: p.text().nullable(),
    version: p.integer(),
    createdAt: instant(),
    updatedAt: instant(),
    deletedAt: instant().index(),
    ...PLACEMENT,
  },
  indexes: [{ name: 'deleted_lists_by_owner', properties: ['ownerId', 'deletedAt'] }],
});
