import { defineEntity, p } from '@mikro-orm/core';
import { instant } from '../../platform/database/columns.ts';
import { UserEntity } from '../accounts/users/user.entity.ts';
import { GUEST_ROLES } from '../feed/model/audience.ts';
import { ListEntity } from '../lists/storage/list.entity.ts';

/**
 * A code has one row while it is open, and one more for each member who joined with it. A member's row is kept while
 * they are in the list, so that a retry of `acceptInvitation` succeeds, and so that the code can be ended when they leave.
 */
export const InvitationEntity = defineEntity({
  name: 'Invitation',
  tableName: 'invitations',
  properties: {
    id: p.uuid().primary(),
    listId: () => p.manyToOne(ListEntity).mapToPk().fieldName('list_id').deleteRule('cascade').index(),
    codeHash: p.text(),
    role: p.enum(GUEST_ROLES),
    // Null in a member's row.
    expiresAt: instant().nullable(),
    usesLeft: p.integer().default(1),
    usedBy: () => p.manyToOne(UserEntity).mapToPk().fieldName('used_by').nullable().deleteRule('cascade').index(),
  },
  uniques: [{ properties: ['codeHash', 'usedBy'] }],
  checks: [{ name: 'invitations_used_by_check', expression: '(used_by is null) <> (expires_at is null)' }],
});
