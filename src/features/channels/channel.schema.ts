import { idInput } from '../../core/values.ts';
import { builder } from '../../platform/graphql/builder.ts';
import { NotificationKindRef } from '../notifications/notification.types.ts';
import { ntfyChannelInput, pushChannelInput } from './model/channel.input.ts';
import type { ChannelType, NotificationChannel } from './model/channel.ts';
import { MAX_CHANNELS, TESTS_PER_HOUR } from './model/channel.ts';

const ChannelTypeRef = builder.enumType('NotificationChannelType', {
  description: 'How a channel’s messages travel.',
  values: {
    MAIL: { description: 'To your account’s address. Everyone has one such channel.' },
    WEB_PUSH: { description: 'To one browser, through its maker’s push service.' },
    NTFY: { description: 'To a topic on an ntfy server.' },
  } satisfies Record<ChannelType, object>,
});

const ChannelRef = builder.objectRef<NotificationChannel>('NotificationChannel').implement({
  description:
    'Where your notifications are sent, besides being listed in `notifications`. Its address and secrets are never shown.',
  fields: (t) => ({
    id: t.exposeID('id', { description: 'A UUID, by which to change, test or delete it.' }),
    type: t.expose('type', { type: ChannelTypeRef, description: 'How its messages travel.' }),
    name: t.exposeString('name', { description: 'What you called it.' }),
    kinds: t.expose('kinds', {
      type: [NotificationKindRef],
      description: 'What it is sent. Mail begins with `REMINDER` alone, and the others with every kind.',
    }),
    lastSentAt: t.expose('lastSentAt', {
      type: 'DateTime',
      nullable: true,
      description: 'When its receiver last accepted a message.',
    }),
    lastError: t.exposeString('lastError', {
      nullable: true,
      description: 'Why the last message did not go out, as a sentence to show. A success clears it.',
    }),
    lastTriedAt: t.expose('lastTriedAt', {
      type: 'DateTime',
      nullable: true,
      description: 'When the last attempt ended, well or badly. After a test, wait for this to change.',
    }),
  }),
});

const NAME = { required: true, description: 'What to call it. Trimmed; 1 to 100 characters.' } as const;

const PushChannelInputRef = builder.inputType('PushChannelInput', {
  description: 'A browser’s `PushSubscription`, made with `serverInfo.pushPublicKey`.',
  validate: { schema: pushChannelInput },
  fields: (t) => ({
    name: t.string(NAME),
    endpoint: t.string({ required: true, description: 'The subscription’s `endpoint`.' }),
    p256dh: t.string({ required: true, description: 'Its public key, in base64url.' }),
    auth: t.string({ required: true, description: 'Its secret, in base64url.' }),
  }),
});

const NtfyChannelInputRef = builder.inputType('NtfyChannelInput', {
  description: 'A topic on an ntfy server.',
  validate: { schema: ntfyChannelInput },
  fields: (t) => ({
    name: t.string(NAME),
    url: t.string({ required: true, description: 'The topic’s address, such as `https://ntfy.sh/TOPIC`.' }),
    accessToken: t.string({ description: 'For a topic that needs one.' }),
  }),
});

const { id } = builder.args((t) => ({
  id: t.id({ required: true, description: 'The id of the channel.', validate: { schema: idInput } }),
}));

builder.queryField('notificationChannels', (t) =>
  t.withAuth({ account: true }).field({
    type: [ChannelRef],
    description: `Your channels, ${MAX_CHANNELS} at most: mail, and then the others, oldest first.`,
    extensions: { size: { default: 1, max: MAX_CHANNELS } },
    resolve: (_root, _args, { services, viewer }) => services.channels.list(viewer.user.id),
  }),
);

builder.mutationFields((t) => ({
  addPushChannel: t.withAuth({ account: true }).field({
    type: ChannelRef,
    description:
      'Sends your notifications to a browser. The same endpoint again is the same channel, with the new name and keys. It ends with the logout of the login that last added it, a logout everywhere or a new password, when another account adds the endpoint, and when the subscription ends.',
    args: { input: t.arg({ type: PushChannelInputRef, required: true, description: 'The subscription.' }) },
    resolve: (_root, { input: { name, ...target } }, { services, viewer }) =>
      services.channels.add(viewer, name, { type: 'WEB_PUSH', ...target }),
  }),

  addNtfyChannel: t.withAuth({ account: true }).field({
    type: ChannelRef,
    description:
      'Sends your notifications to an ntfy topic. The same topic again is the same channel, with the new name and token.',
    args: { input: t.arg({ type: NtfyChannelInputRef, required: true, description: 'The topic.' }) },
    resolve: (_root, { input: { name, url, accessToken } }, { services, viewer }) =>
      services.channels.add(viewer, name, { type: 'NTFY', url, accessToken: accessToken ?? null }),
  }),

  updateNotificationChannel: t.withAuth({ account: true }).field({
    type: ChannelRef,
    description: 'Chooses what a channel is sent.',
    args: {
      id,
      kinds: t.arg({ type: [NotificationKindRef], required: true, description: 'With none, it is sent nothing.' }),
    },
    resolve: (_root, args, { services, viewer }) => services.channels.setKinds(viewer, args.id, args.kinds),
  }),

  deleteNotificationChannel: t.withAuth({ account: true }).field({
    type: ChannelRef,
    description: 'Deletes a channel, and what was waiting for it. For the mail channel it is `FORBIDDEN`.',
    args: { id },
    resolve: (_root, args, { services, viewer }) => services.channels.delete(viewer, args.id),
  }),

  testNotificationChannel: t.withAuth({ account: true }).boolean({
    description: `Queues a test message, which goes the way of real ones but is tried only once. The channel’s \`lastError\` then tells how it went. ${TESTS_PER_HOUR} an hour.`,
    args: { id },
    resolve: (_root, args, { services, viewer }) => services.channels.test(viewer, args.id).then(() => true),
  }),
}));
