import { defineEntity, p } from '@mikro-orm/core';
import { instant } from '../../../platform/database/columns.ts';
import { UserEntity } from '../users/user.entity.ts';

export const LoginEntity = defineEntity({
  name: 'Login',
  tableName: 'logins',
  properties: {
    id: p.uuid().primary(),
    userId: () => p.manyToOne(UserEntity).mapToPk().fieldName('user_id').deleteRule('cascade').index(),
    generation: p.integer(),
    // Null for a login that began before this was stored.
    beganAt: instant().nullable(),
    rotatedAt: instant(),
    expiresAt: instant().index(),
  },
});
