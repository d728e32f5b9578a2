import { defineEntity, p } from '@mikro-orm/core';
import { instant } from '../../../platform/database/columns.ts';
import { UserEntity } from '../users/user.entity.ts';

/** A new address that waits for its code. A user has one at most. */
export const EmailChangeEntity = defineEntity({
  name: 'EmailChange',
  tableName: 'email_changes',
  properties: {
    codeHash: p.text().primary(),
    userId: () => p.manyToOne(UserEntity).mapToPk().fieldName('user_id').deleteRule('cascade').unique(),
    email: p.text(),
    fingerprint: p.text(),
    expiresAt: instant(),
  },
});
