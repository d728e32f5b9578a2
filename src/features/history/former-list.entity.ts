import { defineEntity, p } from '@mikro-orm/core';
import { instant } from '../../platform/database/columns.ts';
import { UserEntity } from '../accounts/users/user.entity.ts';

/** A deleted list that still has events. The row lets its owner see them, and keeps others from taking its id. */
export const FormerListEntity = defineEntity({
  name: 'FormerList',
  tableName: 'former_lists',
  properties: {
    id: p.uuid().primary(),
    ownerId: () => p.manyToOne(UserEntity).mapToPk().fieldName('owner_id').deleteRule('cascade'),
    deletedAt: instant(),
  },
  indexes: [{ name: 'former_lists_by_owner', properties: ['ownerId', 'deletedAt'] }],
});
