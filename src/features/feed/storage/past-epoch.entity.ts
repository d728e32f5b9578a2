import { defineEntity, p } from '@mikro-orm/core';
import { UserEntity } from '../../accounts/users/user.entity.ts';

/** An earlier epoch of a user's feed. Its cursors are still accepted if their `head` is at most `lastCounter`. */
export const PastEpochEntity = defineEntity({
  name: 'PastEpoch',
  tableName: 'past_epochs',
  properties: {
    ownerId: () => p.manyToOne(UserEntity).mapToPk().fieldName('owner_id').deleteRule('cascade').primary(),
    epoch: p.uuid().primary(),
    lastCounter: p.bigint('number'),
  },
});
