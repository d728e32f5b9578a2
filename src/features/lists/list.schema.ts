import { idInput } from '../../core/values.ts';
import { builder } from '../../platform/graphql/builder.ts';
import { findAsNode } from '../../platform/graphql/node.ts';
import { CreateListInputRef, ListRef, UpdateListInputRef } from './list.types.ts';
import { MAX_LISTS } from './model/list.ts';

const { id } = builder.args((t) => ({
  id: t.id({ required: true, description: 'The id of the list.', validate: { schema: idInput } }),
}));

builder.queryFields((t) => ({
  list: t.withAuth({ read: true }).field({
    type: ListRef,
    nullable: true,
    description: 'One list. Null if there is none, or you are no member of it.',
    extensions: { cacheable: true },
    args: { id },
    resolve: (_root, args, { services, viewer }) => services.lists.find(viewer.user.id, args.id),
  }),

  lists: t.withAuth({ read: true }).field({
    type: [ListRef],
    description: 'Your lists and those shared with you, by name. Archived ones are included.',
    extensions: { cacheable: true, size: { default: MAX_LISTS, max: MAX_LISTS } },
    resolve: (_root, _args, { services, viewer }) => services.lists.all(viewer.user.id),
  }),
}));

builder.mutationFields((t) => ({
  createList: t.withAuth({ write: true }).field({
    type: ListRef,
    description: `Creates a list. You may have ${MAX_LISTS} at most, shared ones included.`,
    args: { input: t.arg({ type: CreateListInputRef, required: true, description: 'The new list.' }) },
    resolve: (_root, { input }, { services, viewer }) => services.lists.create(viewer.actor, input),
  }),

  updateList: t.withAuth({ write: true }).field({
    type: ListRef,
    description:
      'For its owner: changes the fields given. If that changes nothing, `version` and `updatedAt` stay as they are.',
    args: {
      id,
      input: t.arg({ type: UpdateListInputRef, required: true, description: 'What to change.' }),
      expectedVersion: t.arg.int({
        description: 'If the list is at another version, fail with `CONFLICT` and change nothing.',
      }),
    },
    resolve: (_root, args, { services, viewer }) =>
      services.lists.update(viewer.actor, args.id, args.input, args.expectedVersion),
  }),

  moveList: t.withAuth({ write: true }).field({
    type: ListRef,
    description:
      'Moves a list in your own order. Other members see no change. Now and then its neighbours get new positions too, and come on your change feed.',
    args: {
      id,
      afterId: t.arg.id({
        description: 'The list that it is to follow. Without it, the list goes first.',
        validate: { schema: idInput },
      }),
    },
    resolve: (_root, args, { services, viewer }) =>
      services.listOrder.move(viewer.user.id, args.id, args.afterId ?? null),
  }),

  archiveList: t.withAuth({ write: true }).field({
    type: ListRef,
    description: 'Archives a list for you alone, or takes it out of your archive. It keeps its position and its todos.',
    args: { id, archived: t.arg.boolean({ required: true, description: 'False takes it out of your archive.' }) },
    resolve: (_root, args, { services, viewer }) => services.listOrder.archive(viewer.user.id, args.id, args.archived),
  }),
}));

findAsNode(ListRef, (id, { services, viewer }) => services.lists.find(viewer.user.id, id));
