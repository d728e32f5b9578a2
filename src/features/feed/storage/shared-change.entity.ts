import { defineEntity, p } from '@mikro-orm/core';
import { UserEntity } from '../../accounts/users/user.entity.ts';
import type { ItemKind } from '../model/item-kinds.ts';

/**
 * The value of a list member's feed counter at the last change of a todo or list that another user owns. The row exists
 * only while the item is visible to the member and not in the trash.
 */
export const SharedChangeEntity = defineEntity({
  name: 'SharedChange',
  tableName: 'shared_changes',
  properties: {
    userId: () => p.manyToOne(UserEntity).mapToPk().fieldName('user_id').deleteRule('cascade').primary(),
    itemId: p.uuid().primary(),
    kind: p.text().$type<ItemKind>().primary(),
    changeSeq: p.bigint('number'),
  },
  uniques: [{ name: 'shared_changes_by_change', properties: ['userId', 'changeSeq'] }],
});
