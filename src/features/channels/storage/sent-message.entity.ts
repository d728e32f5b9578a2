import { defineEntity, p } from '@mikro-orm/core';
import { instant } from '../../../platform/database/columns.ts';
import { ChannelEntity } from './channel.entity.ts';

/** A message about another member's doing. It is kept for an hour, to pace that member's later ones. */
export const SentMessageEntity = defineEntity({
  name: 'SentMessage',
  tableName: 'sent_messages',
  properties: {
    id: p.uuid().primary(),
    channelId: () => p.manyToOne(ChannelEntity).mapToPk().fieldName('channel_id').deleteRule('cascade').index(),
    actorId: p.uuid().nullable(),
    // The kind and list of its notifications. Null for a summary of several kinds or lists.
    topic: p.text().nullable(),
    // When its latest notification was made.
    latestAt: instant(),
    expiresAt: instant().index(),
  },
});
