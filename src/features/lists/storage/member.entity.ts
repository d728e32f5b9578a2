import { defineEntity, p } from '@mikro-orm/core';
import { instant } from '../../../platform/database/columns.ts';
import { UserEntity } from '../../accounts/users/user.entity.ts';
import { GUEST_ROLES } from '../../feed/model/audience.ts';
import { ListEntity } from './list.entity.ts';
import { PLACEMENT, VALID_POSITION } from './placement.entity.ts';

/** A guest of a list: any member except the owner. A list with at least one guest is "shared". */
export const MemberEntity = defineEntity({
  name: 'Member',
  tableName: 'members',
  properties: {
    listId: () => p.manyToOne(ListEntity).mapToPk().fieldName('list_id').deleteRule('cascade').primary(),
    userId: () => p.manyToOne(UserEntity).mapToPk().fieldName('user_id').deleteRule('cascade').primary(),
    role: p.enum(GUEST_ROLES),
    joinedAt: instant(),
    ...PLACEMENT,
  },
  indexes: [{ name: 'members_by_user', properties: ['userId', 'listId'] }],
  checks: [{ name: 'members_position_check', expression: VALID_POSITION }],
});
