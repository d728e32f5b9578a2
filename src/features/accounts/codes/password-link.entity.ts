import { defineEntity, p } from '@mikro-orm/core';
import { instant } from '../../../platform/database/columns.ts';
import { UserEntity } from '../users/user.entity.ts';

/** A code from an admin, with which a user sets a password. A user has one at most. */
export const PasswordLinkEntity = defineEntity({
  name: 'PasswordLink',
  tableName: 'password_links',
  properties: {
    codeHash: p.text().primary(),
    userId: () => p.manyToOne(UserEntity).mapToPk().fieldName('user_id').deleteRule('cascade').unique(),
    fingerprint: p.text(),
    expiresAt: instant(),
  },
});
