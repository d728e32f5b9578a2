import { idInput } from '../../core/values.ts';
import { builder } from '../../platform/graphql/builder.ts';
import { MAX_WEBHOOKS, REQUESTS_PER_HOUR } from './model/webhook.ts';
import { CreatedWebhookRef, CreateWebhookInputRef, UpdateWebhookInputRef, WebhookRef } from './webhook.types.ts';

const { id } = builder.args((t) => ({
  id: t.id({ required: true, description: 'The id of the webhook.', validate: { schema: idInput } }),
}));

const ONE_ATTEMPT = `It makes one attempt, also while the webhook is off, and \`deliveries\` shows the result. Pings and redeliveries have ${REQUESTS_PER_HOUR} an hour together.`;

builder.queryField('webhooks', (t) =>
  t.withAuth({ account: true }).field({
    type: [WebhookRef],
    description: 'Your webhooks, oldest first.',
    extensions: { size: { default: MAX_WEBHOOKS, max: MAX_WEBHOOKS } },
    resolve: (_root, _args, { services, viewer }) => services.webhooks.list(viewer.user.id),
  }),
);

builder.mutationFields((t) => ({
  createWebhook: t.withAuth({ account: true }).field({
    type: CreatedWebhookRef,
    description: `Makes a webhook, which gets the events from now on. You may have ${MAX_WEBHOOKS} at most.`,
    args: { input: t.arg({ type: CreateWebhookInputRef, required: true, description: 'The new webhook.' }) },
    resolve: async (_root, { input }, { services, viewer }) => ({
      webhook: await services.webhooks.create(viewer, input),
    }),
  }),

  updateWebhook: t.withAuth({ account: true }).field({
    type: WebhookRef,
    description: 'Changes a webhook, or turns it on or off.',
    args: { id, input: t.arg({ type: UpdateWebhookInputRef, required: true, description: 'What to change.' }) },
    resolve: (_root, args, { services, viewer }) => services.webhooks.update(viewer, args.id, args.input),
  }),

  deleteWebhook: t.withAuth({ account: true }).field({
    type: WebhookRef,
    description: 'Erases a webhook, with the calls that wait for it.',
    args: { id },
    resolve: (_root, args, { services, viewer }) => services.webhooks.delete(viewer, args.id),
  }),

  pingWebhook: t.withAuth({ account: true }).boolean({
    description: `Sends a call of the type \`ping\`. ${ONE_ATTEMPT}`,
    args: { id },
    resolve: async (_root, args, { services, viewer }) => {
      await services.webhooks.ping(viewer, args.id);
      return true;
    },
  }),

  redeliver: t.withAuth({ account: true }).boolean({
    description: `Sends a delivery again, with the same \`webhook-id\`. ${ONE_ATTEMPT}`,
    args: {
      deliveryId: t.arg.id({ required: true, description: 'The id of the delivery.', validate: { schema: idInput } }),
    },
    resolve: async (_root, { deliveryId }, { services, viewer }) => {
      await services.webhooks.redeliver(viewer, deliveryId);
      return true;
    },
  }),
}));
