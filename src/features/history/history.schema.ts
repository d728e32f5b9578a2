import { PAGE_SIZE } from '../../core/paging.ts';
import { builder } from '../../platform/graphql/builder.ts';
import { pageArgs, uncountedConnectionOf } from '../../platform/graphql/connection.ts';
import { EventFilterRef, EventRef } from './history.types.ts';

const EventConnectionRef = uncountedConnectionOf(EventRef, 'events');

builder.queryField('events', (t) =>
  t.withAuth({ read: true }).field({
    type: EventConnectionRef,
    description:
      'Who did what, newest first: in your inbox, in each list since you last joined it, and in the lists that you have deleted.',
    extensions: { size: PAGE_SIZE },
    args: {
      filter: t.arg({ type: EventFilterRef, description: 'Which events. All by default.' }),
      first: pageArgs.first,
      after: pageArgs.after,
    },
    resolve: (_root, args, { services, viewer }) => services.history.list(viewer.user.id, args),
  }),
);
