import { idInput } from '../../core/values.ts';
import { builder } from '../../platform/graphql/builder.ts';
import { ListRef } from './list.types.ts';
import type { DeletedList } from './model/deleted-list.ts';
import { MAX_DELETED_LISTS, TRASH_DAYS } from './model/deleted-list.ts';
import { MAX_LIST_NAME } from './model/list.input.ts';

const DeletedListRef = builder.objectRef<DeletedList>('DeletedList').implement({
  description: 'A list that you have deleted, and can restore.',
  fields: (t) => ({
    listId: t.exposeID('id', { description: 'The id to give to `restoreList`.' }),
    name: t.exposeString('name', { description: 'What it was called.', extensions: { characters: MAX_LIST_NAME } }),
    deletedAt: t.expose('deletedAt', { type: 'DateTime', description: 'When it was deleted.' }),
  }),
});

const { id } = builder.args((t) => ({
  id: t.id({ required: true, description: 'The id of the list.', validate: { schema: idInput } }),
}));

builder.queryField('deletedLists', (t) =>
  t.withAuth({ read: true }).field({
    type: [DeletedListRef],
    description: `The lists that \`restoreList\` would take, latest first. The latest ${MAX_DELETED_LISTS} are kept.`,
    extensions: { size: { default: MAX_DELETED_LISTS, max: MAX_DELETED_LISTS } },
    resolve: (_root, _args, { services, viewer }) => services.deletedLists.all(viewer.user.id),
  }),
);

builder.mutationFields((t) => ({
  deleteList: t.withAuth({ write: true }).field({
    type: ListRef,
    description:
      'For its owner: deletes a list. Its todos go to the trash. `restoreList` undoes this, and `restoreTodo` takes one todo to the inbox.',
    extensions: { lengthy: true },
    args: { id },
    resolve: (_root, args, { services, viewer }) => services.deletedLists.delete(viewer.actor, args.id),
  }),

  restoreList: t.withAuth({ write: true }).field({
    type: ListRef,
    description: `For its owner: undoes \`deleteList\`, within ${TRASH_DAYS} days and until the trash is emptied. The list comes back with its members, except those at their limit of lists, and with those of its todos that are still in the trash. Its invitations stay ended. A list that is not deleted is returned unchanged.`,
    extensions: { lengthy: true },
    args: { id },
    resolve: (_root, args, { services, viewer }) => services.deletedLists.restore(viewer.actor, args.id),
  }),
}));
