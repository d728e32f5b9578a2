import { z } from 'zod';
import { idInput } from '../../core/values.ts';
import { builder } from '../../platform/graphql/builder.ts';
import { ListRef, ListRoleRef } from '../lists/list.types.ts';
import { MAX_OPEN_INVITATIONS, MAX_USES } from './invitation.ts';
import { MAX_MEMBERS } from './member.ts';
import { CreatedInvitationRef, InvitationPreviewRef, InvitationRef, MemberRef } from './sharing.types.ts';

const USES = `Must be from 1 to ${MAX_USES}.`;
const usesInput = z.number().min(1, USES).max(MAX_USES, USES);

const { listId, userId, code } = builder.args((t) => ({
  listId: t.id({ required: true, description: 'The id of the list.', validate: { schema: idInput } }),
  userId: t.id({ required: true, description: 'The `userId` of the member.', validate: { schema: idInput } }),
  code: t.string({ required: true, description: 'The invitation’s code, which the list’s owner gives you.' }),
}));

// The number of items that query cost assumes. With the maximum, `lists` with `members` would exceed the cost limit.
const TYPICAL = 4;

builder.objectFields(ListRef, (t) => ({
  members: t.withAuth({ read: true }).field({
    type: [MemberRef],
    description: `The owner, and then the others as they joined; ${MAX_MEMBERS} at most.`,
    extensions: { cacheable: false, size: { default: TYPICAL, max: MAX_MEMBERS } },
    resolve: (list, _args, { services, viewer }) => services.members.ofList(viewer.user.id, list),
  }),

  invitations: t.withAuth({ read: true }).field({
    type: [InvitationRef],
    description: 'Its open invitations, oldest first. Empty for all but the owner.',
    extensions: { cacheable: false, size: { default: TYPICAL, max: MAX_OPEN_INVITATIONS } },
    resolve: (list, _args, { services, viewer }) => services.invitations.ofList(viewer.user.id, list),
  }),
}));

builder.queryField('invitation', (t) =>
  t.withAuth({ account: true }).field({
    type: InvitationPreviewRef,
    description:
      'Shows what a code offers, and does not use it up. A wrong code counts as it does for `acceptInvitation`.',
    args: { code },
    resolve: (_root, args, { services, viewer, exchange }) =>
      services.invitations.preview(viewer.user.id, args.code, exchange.address),
  }),
);

builder.mutationFields((t) => ({
  createInvitation: t.withAuth({ account: true }).field({
    type: CreatedInvitationRef,
    description: `For a list’s owner: makes a code with which others can join. ${MAX_OPEN_INVITATIONS} may be open.`,
    args: {
      listId,
      role: t.arg({ type: ListRoleRef, required: true, description: '`EDITOR` or `VIEWER`.' }),
      uses: t.arg.int({
        description: `How many people can join with it: 1 by default, and ${MAX_USES} at most. It ends when one of them leaves or is removed.`,
        validate: { schema: usesInput },
      }),
    },
    resolve: (_root, args, { services, viewer }) =>
      services.invitations.create(viewer.user.id, args.listId, args.role, args.uses ?? 1),
  }),

  revokeInvitation: t.withAuth({ account: true }).field({
    type: InvitationRef,
    description: 'For a list’s owner: ends an open invitation.',
    args: { id: t.arg.id({ required: true, description: 'The id of the invitation.', validate: { schema: idInput } }) },
    resolve: (_root, { id }, { services, viewer }) => services.invitations.revoke(viewer.user.id, id),
  }),

  acceptInvitation: t.withAuth({ account: true }).field({
    type: ListRef,
    description:
      'Joins a list, whose members then see your name and address. If you are a member already, nothing changes.',
    args: { code },
    resolve: (_root, args, { services, viewer, exchange }) =>
      services.invitations.accept(viewer.actor, args.code, exchange.address),
  }),

  setMemberRole: t.withAuth({ account: true }).field({
    type: ListRef,
    description: 'For a list’s owner: gives a member another role.',
    extensions: { lengthy: true },
    args: {
      listId,
      userId,
      role: t.arg({
        type: ListRoleRef,
        required: true,
        description: '`OWNER` gives the list to that member, and makes you an `EDITOR`.',
      }),
    },
    resolve: (_root, args, { services, viewer }) =>
      services.members.setRole(viewer.actor, args.listId, args.userId, args.role),
  }),

  removeMember: t.withAuth({ write: true }).boolean({
    description: 'For a list’s owner: removes a member. Any other member may pass their own id, to leave the list.',
    extensions: { lengthy: true },
    args: { listId, userId },
    resolve: async (_root, args, { services, viewer }) => {
      await services.members.remove(viewer.actor, args.listId, args.userId);
      return true;
    },
  }),
}));
