import { builder } from '../../platform/graphql/builder.ts';
import { ListRoleRef } from '../lists/list.types.ts';
import type { CreatedInvitation, Invitation, InvitationPreview } from './invitation.ts';
import { INVITATION_DAYS } from './invitation.ts';
import type { Member } from './member.ts';

export const MemberRef = builder.objectRef<Member>('Member').implement({
  description:
    'Someone who can see a list. It has no `id` field, since a normalised cache would then confuse it with the `User`.',
  fields: (t) => ({
    userId: t.exposeID('userId', { description: 'Their user id, which `assigneeId` and `authorId` hold.' }),
    name: t.exposeString('name', { description: 'What to call them.', extensions: { characters: 100 } }),
    email: t.exposeString('email', {
      description:
        'The address that they log in with. If they registered by themselves, it may be unconfirmed. A bot’s ends in `.invalid`.',
      extensions: { characters: 254 },
    }),
    role: t.expose('role', { type: ListRoleRef, description: 'What they may do in this list.' }),
    bot: t.exposeBoolean('bot', { description: 'True for a script’s account, which the list’s owner has made.' }),
  }),
});

export const InvitationRef = builder.objectRef<Invitation>('Invitation').implement({
  description: 'An offer to join a list, for whoever has its code.',
  fields: (t) => ({
    id: t.exposeID('id', { description: 'A UUID, by which to revoke it.' }),
    role: t.expose('role', { type: ListRoleRef, description: 'The role of the user who accepts it.' }),
    expiresAt: t.expose('expiresAt', { type: 'DateTime', description: `${INVITATION_DAYS} days after it was made.` }),
    usesLeft: t.exposeInt('usesLeft', { description: 'How many more people can join with it.' }),
  }),
});

export const InvitationPreviewRef = builder.objectRef<InvitationPreview>('InvitationPreview').implement({
  description: 'What an invitation offers.',
  fields: (t) => ({
    listName: t.exposeString('listName', { description: 'The name of the list.', extensions: { characters: 100 } }),
    ownerName: t.exposeString('ownerName', { description: 'The name of its owner.', extensions: { characters: 100 } }),
    role: t.expose('role', { type: ListRoleRef, description: 'The role of a user who accepts it.' }),
  }),
});

export const CreatedInvitationRef = builder.objectRef<CreatedInvitation>('CreatedInvitation').implement({
  description: 'A new invitation, with its code.',
  fields: (t) => ({
    code: t.exposeString('code', { description: 'Give it to those whom you invite. It is shown this once.' }),
    invitation: t.expose('invitation', { type: InvitationRef, description: 'As the list’s `invitations` shows it.' }),
  }),
});
