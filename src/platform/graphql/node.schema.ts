import { idInput } from '../../core/values.ts';
import { isAdmin } from '../../features/accounts/viewer.ts';
import { builder } from './builder.ts';
import { NodeRef } from './node.ts';

builder.queryField('node', (t) =>
  t.withAuth({ read: true }).field({
    type: NodeRef,
    nullable: true,
    description: 'One of your live todos, yourself or, for an admin, any user. Null for any other id.',
    args: { id: t.arg.id({ required: true, description: 'The id to look for.', validate: { schema: idInput } }) },
    resolve: async (_root, { id }, { services, viewer }) => {
      const todo = await services.todos.find(viewer.user.id, id);
      if (todo) return { ...todo, __typename: 'Todo' };
      const user = id === viewer.user.id || isAdmin(viewer) ? await services.users.find(id) : null;
      return user && { ...user, __typename: 'User' };
    },
  }),
);
