import { idInput } from '../../core/values.ts';
import { builder } from '../../platform/graphql/builder.ts';
import { nameInput } from '../accounts/users/user.input.ts';
import { ListRef, ListRoleRef } from '../lists/list.types.ts';
import { MAX_LISTS } from '../lists/model/list.ts';
import { type Bot, type CreatedBot, MAX_BOTS } from './bot.ts';

const BotRef = builder.objectRef<Bot>('Bot').implement({
  description:
    'An account for a script, which sees only the lists that you add it to. It has no inbox, and cannot create or own lists, or import. Its requests count as yours.',
  fields: (t) => ({
    id: t.exposeID('id', { description: 'Its user id, as in `Member.userId`.' }),
    name: t.exposeString('name', { description: 'What members and history call it.' }),
    lists: t.withAuth({ account: true }).field({
      type: [ListRef],
      description: 'The lists that it is a member of, by name. Their `role` is yours: its own is in `members`.',
      extensions: { size: { default: 4, max: MAX_LISTS } },
      resolve: (bot, _args, { services, viewer }) => services.bots.listsOf(viewer.user.id, bot),
    }),
    lastUsedAt: t.expose('lastUsedAt', {
      type: 'DateTime',
      nullable: true,
      description: 'When its token was last used, to within a minute.',
    }),
  }),
});

const CreatedBotRef = builder.objectRef<CreatedBot>('CreatedBot').implement({
  description: 'A new bot, with its token.',
  fields: (t) => ({
    bot: t.expose('bot', { type: BotRef, description: 'The bot, as `bots` will list it.' }),
    secret: t.exposeString('secret', { description: 'Shown this once. Send it as `Authorization: Bearer <secret>`.' }),
  }),
});

const BOT_ID = { required: true, description: 'The id of your bot.', validate: { schema: idInput } } as const;

builder.queryField('bots', (t) =>
  t.withAuth({ account: true }).field({
    type: [BotRef],
    description: 'Your bots, oldest first.',
    extensions: { size: { default: MAX_BOTS, max: MAX_BOTS } },
    resolve: (_root, _args, { services, viewer }) => services.bots.list(viewer.user.id),
  }),
);

builder.mutationFields((t) => ({
  createBot: t.withAuth({ account: true }).field({
    type: CreatedBotRef,
    description: `Makes a bot, which is in no list yet. You may have ${MAX_BOTS} at most.`,
    args: {
      name: t.arg.string({
        required: true,
        description: 'Trimmed; 1 to 100 characters.',
        validate: { schema: nameInput },
      }),
    },
    resolve: (_root, { name }, { services, viewer }) => services.bots.create(viewer, name),
  }),

  addBot: t.withAuth({ account: true }).field({
    type: ListRef,
    description:
      'Makes your bot a member of a list that you own, or gives it another role there. `removeMember` undoes it, and so does handing the list over.',
    args: {
      botId: t.arg.id(BOT_ID),
      listId: t.arg.id({ required: true, description: 'The id of the list.', validate: { schema: idInput } }),
      role: t.arg({ type: ListRoleRef, required: true, description: '`EDITOR` or `VIEWER`.' }),
    },
    resolve: (_root, { botId, listId, role }, { services, viewer }) =>
      services.bots.add(viewer.actor, botId, listId, role),
  }),

  deleteBot: t.withAuth({ account: true }).field({
    type: BotRef,
    description: 'Erases a bot and its token. What it added to lists stays.',
    extensions: { lengthy: true },
    args: { id: t.arg.id(BOT_ID) },
    resolve: (_root, { id }, { services, viewer }) => services.bots.delete(viewer.user.id, id),
  }),
}));
