import { defineEntity, p } from '@mikro-orm/core';
import { instant } from '../../../platform/database/columns.ts';
import { UserEntity } from '../../accounts/users/user.entity.ts';
import type { ItemKind } from '../model/item-kinds.ts';

/**
 * Records that a todo or list is gone or no longer visible to a user, so that a client that was offline still learns of
 * it.
 */
export const TombstoneEntity = defineEntity({
  name: 'Tombstone',
  tableName: 'tombstones',
  properties: {
    ownerId: () => p.manyToOne(UserEntity).mapToPk().fieldName('owner_id').deleteRule('cascade').primary(),
    changeSeq: p.bigint('number').primary(),
    goneId: p.uuid().fieldName('todo_id'),
    kind: p.text().$type<ItemKind>(),
    erasedAt: instant().index(),
  },
});
