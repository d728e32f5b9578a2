import { defineEntity, p } from '@mikro-orm/core';
import { instant } from '../../../platform/database/columns.ts';
import { ChannelEntity } from './channel.entity.ts';

/**
 * A notification that waits to go out by one channel. It does not refer to the inbox, which keeps only the latest. Its
 * actor, todo and list are no foreign keys: they are checked when it is sent.
 */
export const DeliveryEntity = defineEntity({
  name: 'Delivery',
  tableName: 'deliveries',
  properties: {
    id: p.uuid().primary(),
    channelId: () => p.manyToOne(ChannelEntity).mapToPk().fieldName('channel_id').deleteRule('cascade'),
    // A `DeliveryKind`.
    kind: p.text(),
    // False for a test, and for a reminder of the user's own.
    paced: p.boolean(),
    actorId: p.uuid().nullable(),
    todoId: p.uuid().nullable().index(),
    listId: p.uuid().nullable(),
    // It holds no actor's name. Null for a reminder, which is worded when it is sent, and for a row that only counts.
    text: p.text().nullable(),
    remindAt: instant().nullable(),
    // How many notifications the row stands for.
    count: p.integer().default(1),
    createdAt: instant(),
    attempts: p.integer().default(0),
    failingSince: instant().nullable(),
  },
  indexes: [{ name: 'deliveries_in_order', properties: ['channelId', 'paced', 'attempts', 'createdAt'] }],
});
