import { builder } from '../../platform/graphql/builder.ts';
import { EventKindRef } from '../history/history.types.ts';
import { KEPT_DELIVERIES, MAX_WAITING, type WebhookDelivery } from './model/delivery.ts';
import { webhookDraftInput, webhookPatchInput } from './model/webhook.input.ts';
import type { Webhook } from './model/webhook.ts';

const WebhookDeliveryRef = builder.objectRef<WebhookDelivery>('WebhookDelivery').implement({
  description: 'One call to a webhook, with the result of its latest attempt.',
  fields: (t) => ({
    id: t.exposeID('id', { description: 'Its `webhook-id` header, which is the same in each attempt.' }),
    type: t.exposeString('type', { description: 'Its body’s `type`, such as `todo.completed` or `ping`.' }),
    createdAt: t.expose('createdAt', { type: 'DateTime', description: 'When it was queued.' }),
    attempts: t.exposeInt('attempts', { description: 'How often it has been sent.' }),
    deliveredAt: t.expose('deliveredAt', {
      type: 'DateTime',
      nullable: true,
      description: 'When the receiver last took it.',
    }),
    nextAttemptAt: t.expose('nextAttemptAt', {
      type: 'DateTime',
      nullable: true,
      description: 'When it is to be sent again. Null if it was delivered, or has been given up.',
    }),
    status: t.exposeInt('status', { nullable: true, description: 'The receiver’s HTTP status, if it answered.' }),
    error: t.exposeString('error', { nullable: true, description: 'Why it failed. It never quotes the receiver.' }),
  }),
});

export const WebhookRef = builder.objectRef<Webhook>('Webhook').implement({
  description: 'An address that gets a signed POST for each event that you can see, your own included.',
  fields: (t) => ({
    id: t.exposeID('id', { description: 'A UUID.' }),
    url: t.exposeString('url', { description: 'Where the calls go.', extensions: { characters: 2000 } }),
    kinds: t.expose('kinds', { type: [EventKindRef], description: 'The kinds that it gets. Empty means all.' }),
    listId: t.exposeID('listId', {
      nullable: true,
      description: 'The one list that it follows, or null for all. While you cannot see that list, it gets nothing.',
    }),
    enabled: t.exposeBoolean('enabled', {
      description: `The server turns it off after a 410, with ${MAX_WAITING} calls waiting, or when none has got through for three days.`,
    }),
    deliveries: t.withAuth({ account: true }).field({
      type: [WebhookDeliveryRef],
      description: `The latest ${KEPT_DELIVERIES}, newest first.`,
      extensions: { size: { default: KEPT_DELIVERIES, max: KEPT_DELIVERIES } },
      resolve: (webhook, _args, { services }) => services.webhooks.deliveriesOf(webhook),
    }),
  }),
});

export const CreatedWebhookRef = builder.objectRef<{ readonly webhook: Webhook }>('CreatedWebhook').implement({
  description: 'A new webhook, with its secret.',
  fields: (t) => ({
    webhook: t.expose('webhook', { type: WebhookRef, description: 'The webhook, as `webhooks` will list it.' }),
    secret: t.string({
      description: 'Shown this once. With it, a library for Standard Webhooks checks each call.',
      resolve: ({ webhook }) => webhook.secret,
    }),
  }),
});

const URL_RULE = 'An http or https address. It must be public, unless the server’s `OUTBOUND_ALLOW` lists it.';

export const CreateWebhookInputRef = builder.inputType('CreateWebhookInput', {
  description: 'A new webhook.',
  validate: { schema: webhookDraftInput },
  fields: (t) => ({
    url: t.string({ required: true, description: URL_RULE }),
    kinds: t.field({ type: [EventKindRef], description: 'Only events of these kinds. By default, all.' }),
    listId: t.id({ description: 'Only the events of this list. It cannot be changed later.' }),
  }),
});

export const UpdateWebhookInputRef = builder.inputType('UpdateWebhookInput', {
  description: 'Changes to a webhook. A field that is left out, or is null, is kept.',
  validate: { schema: webhookPatchInput },
  fields: (t) => ({
    url: t.string({ description: `${URL_RULE} Calls that wait go to the new one at once.` }),
    kinds: t.field({ type: [EventKindRef], description: 'Empty means all.' }),
    enabled: t.boolean({ description: 'While it is false, new events are passed over, and calls that wait are kept.' }),
  }),
});
