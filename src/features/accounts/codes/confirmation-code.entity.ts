import { defineEntity, p } from '@mikro-orm/core';
import { UserEntity } from '../users/user.entity.ts';

/** The code in a welcome mail. It confirms only the address that it was sent to, and does not expire. */
export const ConfirmationCodeEntity = defineEntity({
  name: 'ConfirmationCode',
  tableName: 'confirmation_codes',
  properties: {
    codeHash: p.text().primary(),
    userId: () => p.manyToOne(UserEntity).mapToPk().fieldName('user_id').deleteRule('cascade').index(),
    email: p.text(),
  },
});
