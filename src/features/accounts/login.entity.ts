import { defineEntity, p } from '@mikro-orm/core';
import { UserEntity } from './user.entity.ts';

export const LoginEntity = defineEntity({
  name: 'Login',
  tableName: 'logins',
  properties: {
    id: p.uuid().primary(),
    userId: () => p.manyToOne(UserEntity).mapToPk().fieldName('user_id').deleteRule('cascade').index(),
    generation: p.integer(),
    rotatedAt: p.datetime(3),
    expiresAt: p.datetime(3).index(),
  },
});
