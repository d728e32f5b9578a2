import { defineEntity, p } from '@mikro-orm/core';
import { instant, textList } from '../../../platform/database/columns.ts';
import { UserEntity } from '../../accounts/users/user.entity.ts';
import { CHANNEL_TYPES } from '../model/channel.ts';

export const ChannelEntity = defineEntity({
  name: 'NotificationChannel',
  tableName: 'notification_channels',
  properties: {
    id: p.uuid().primary(),
    userId: () => p.manyToOne(UserEntity).mapToPk().fieldName('user_id').deleteRule('cascade').index(),
    type: p.enum(CHANNEL_TYPES),
    name: p.text(),
    kinds: textList(),
    // A `Target` as JSON. It holds the channel's secrets.
    target: p.text(),
    // See `identityOf`. Null for mail.
    identity: p.text().nullable().unique(),
    // The login that last added a push channel. It is no foreign key, since the channel outlives a login that expires.
    loginId: p.uuid().nullable(),
    createdAt: instant(),
    lastSentAt: instant().nullable(),
    lastTriedAt: instant().nullable(),
    lastError: p.text().nullable(),
    // The number of failed attempts since the last success.
    failures: p.integer().default(0),
  },
});
