import { defineEntity, p } from '@mikro-orm/core';
import { instant } from '../../../platform/database/columns.ts';
import { UserEntity } from '../../accounts/users/user.entity.ts';
import { GUEST_ROLES } from '../../feed/model/audience.ts';
import { DeletedListEntity } from './deleted-list.entity.ts';
import { PLACEMENT } from './placement.entity.ts';

/** A guest that a list had when it was deleted. The row gives no permission. */
export const DeletedListMemberEntity = defineEntity({
  name: 'DeletedListMember',
  tableName: 'deleted_list_members',
  properties: {
    listId: () => p.manyToOne(DeletedListEntity).mapToPk().fieldName('list_id').deleteRule('cascade').primary(),
    userId: () => p.manyToOne(UserEntity).mapToPk().fieldName('user_id').deleteRule('cascade').primary(),
    role: p.enum(GUEST_ROLES),
    joinedAt: instant(),
    ...PLACEMENT,
  },
  indexes: [{ name: 'deleted_list_members_by_user', properties: ['userId'] }],
});
