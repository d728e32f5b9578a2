import { defineEntity, p } from '@mikro-orm/core';
import { instant } from '../../../platform/database/columns.ts';
import { UserEntity } from '../users/user.entity.ts';

export const ResetCodeEntity = defineEntity({
  name: 'ResetCode',
  tableName: 'reset_codes',
  properties: {
    codeHash: p.text().primary(),
    userId: () => p.manyToOne(UserEntity).mapToPk().fieldName('user_id').deleteRule('cascade').index(),
    fingerprint: p.text(),
    expiresAt: instant(),
  },
});
