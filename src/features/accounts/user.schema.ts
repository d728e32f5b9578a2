import { PAGE_SIZE } from '../../core/paging.ts';
import { searchInput } from '../../core/text/text.ts';
import { idInput } from '../../core/values.ts';
import { builder } from '../../platform/graphql/builder.ts';
import { pageArgs } from '../../platform/graphql/connection.ts';
import { findAsNode } from '../../platform/graphql/node.ts';
import {
  CreateUserInputRef,
  handOverLists,
  UpdateUserInputRef,
  UserConnectionRef,
  UserRef,
} from './users/user.types.ts';

const { id } = builder.args((t) => ({
  id: t.id({ required: true, description: 'The id of the user.', validate: { schema: idInput } }),
}));

builder.queryField('users', (t) =>
  t.withAuth({ admin: true }).field({
    type: UserConnectionRef,
    description: 'For admins: all users, newest first.',
    extensions: { size: PAGE_SIZE },
    args: {
      ...pageArgs,
      search: t.arg.string({
        description: 'Only users who have every word in their name or e-mail address.',
        validate: { schema: searchInput },
      }),
    },
    resolve: (_root, args, { services }) => services.users.list(args),
  }),
);

builder.mutationFields((t) => ({
  createUser: t.withAuth({ admin: true }).field({
    type: UserRef,
    description: 'For admins: makes an account, whether or not registration is open.',
    args: { input: t.arg({ type: CreateUserInputRef, required: true, description: 'The new account.' }) },
    resolve: (_root, { input }, { services }) => services.users.create(input),
  }),

  updateUser: t.withAuth({ admin: true }).field({
    type: UserRef,
    description: 'For admins: changes an account. The last active admin cannot be disabled or demoted.',
    args: { id, input: t.arg({ type: UpdateUserInputRef, required: true, description: 'What to change.' }) },
    resolve: (_root, args, { services }) => services.users.update(args.id, args.input),
  }),

  deleteUser: t.withAuth({ admin: true }).field({
    type: UserRef,
    description: 'For admins: erases an account and all that it owns. The last active admin cannot be erased.',
    extensions: { lengthy: true },
    args: { id, handOverLists },
    resolve: (_root, args, { services }) => services.users.delete(args.id, args),
  }),
}));

findAsNode(UserRef, (id, { services, viewer }) =>
  id === viewer.user.id ? Promise.resolve(viewer.user) : viewer.admin ? services.users.find(id) : null,
);
