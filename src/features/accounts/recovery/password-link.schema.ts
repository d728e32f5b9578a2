import { appUrl } from '../../../core/app-pages.ts';
import { idInput } from '../../../core/values.ts';
import { builder } from '../../../platform/graphql/builder.ts';
import { LINK_DAYS, type PasswordLink } from '../codes/account-code.ts';
import { InviteUserInputRef, UserRef } from '../users/user.types.ts';

const PasswordLinkRef = builder.objectRef<PasswordLink>('PasswordLink').implement({
  description: 'A way for a user to choose a password. It is shown this once.',
  fields: (t) => ({
    user: t.expose('user', { type: UserRef, description: 'The account that it opens.' }),
    code: t.exposeString('code', { description: `For \`resetPassword\`. It works once, for ${LINK_DAYS} days.` }),
    url: t.string({
      description: 'The web app’s page for the code. It leads nowhere if the operator has turned the app off.',
      resolve: ({ user, code }, _args, { exchange }) =>
        appUrl(exchange.baseUrl, { name: user.hasPassword ? 'reset' : 'welcome', value: code }),
    }),
  }),
});

builder.mutationFields((t) => ({
  inviteUser: t.withAuth({ admin: true }).field({
    type: PasswordLinkRef,
    description: 'For admins: makes an account with no password. If mail is on, the code is mailed to its address too.',
    args: { input: t.arg({ type: InviteUserInputRef, required: true, description: 'The new account.' }) },
    resolve: (_root, { input }, { services, viewer }) => services.passwordLinks.invite(viewer.user, input),
  }),

  createPasswordLink: t.withAuth({ admin: true }).field({
    type: PasswordLinkRef,
    description:
      'For admins: makes a link for an active account, and ends its earlier link, its reset codes and any pending change of address. Nothing is mailed, and its password works until the link is used.',
    args: { userId: t.arg.id({ required: true, description: 'The id of the user.', validate: { schema: idInput } }) },
    resolve: (_root, { userId }, { services }) => services.passwordLinks.create(userId),
  }),
}));
