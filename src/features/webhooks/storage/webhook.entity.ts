import { defineEntity, p } from '@mikro-orm/core';
import { instant, textList } from '../../../platform/database/columns.ts';
import { UserEntity } from '../../accounts/users/user.entity.ts';

export const WebhookEntity = defineEntity({
  name: 'Webhook',
  tableName: 'webhooks',
  properties: {
    id: p.uuid().primary(),
    userId: () => p.manyToOne(UserEntity).mapToPk().fieldName('user_id').deleteRule('cascade').index(),
    url: p.text(),
    kinds: textList(),
    // It has no foreign key: the webhook must outlast a list that may be restored, and null would mean all lists.
    listId: p.uuid().nullable(),
    enabled: p.boolean(),
    // It is not hashed, since the server signs with it.
    secret: p.text(),
    createdAt: instant(),
    lastSuccessAt: instant().nullable(),
  },
});
