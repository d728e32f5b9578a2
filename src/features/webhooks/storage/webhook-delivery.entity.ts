import { defineEntity, p } from '@mikro-orm/core';
import { instant } from '../../../platform/database/columns.ts';
import type { Event } from '../../feed/model/event.ts';
import { WebhookEntity } from './webhook.entity.ts';

export const WebhookDeliveryEntity = defineEntity({
  name: 'WebhookDelivery',
  tableName: 'webhook_deliveries',
  properties: {
    id: p.uuid().primary(),
    webhookId: () => p.manyToOne(WebhookEntity).mapToPk().fieldName('webhook_id').deleteRule('cascade'),
    type: p.text(),
    event: p.json<Event>().nullable(),
    // It orders the deliveries of one write. A ping has 0.
    eventId: p.bigint('number'),
    createdAt: instant(),
    expiresAt: instant().index(),
    // Null once the schedule of attempts has ended.
    nextAttemptAt: instant().nullable(),
    // True from a ping or a redelivery until its attempt.
    requested: p.boolean().default(false),
    attempts: p.integer().default(0),
    failures: p.integer().default(0),
    deliveredAt: instant().nullable(),
    status: p.integer().nullable(),
    error: p.text().nullable(),
  },
  indexes: [{ name: 'webhook_deliveries_by_turn', properties: ['webhookId', 'requested', 'nextAttemptAt', 'eventId'] }],
});
