import { z } from 'zod';
import { idInput } from '../../../core/values.ts';
import { builder, PUBLIC } from '../../../platform/graphql/builder.ts';
import { AuthTokenRef } from '../logins/login.schema.ts';
import { UserRef } from '../users/user.types.ts';
import { type SsoStart, TICKET_MINUTES } from './sso.ts';

const SsoStartRef = builder.objectRef<SsoStart>('SsoStart').implement({
  description: 'The beginning of a login at the identity provider.',
  fields: (t) => ({
    url: t.exposeString('url', { description: 'Send the browser here.' }),
    ticket: t.exposeString('ticket', {
      description: `Keep this secret until the browser returns. It works once, for ${TICKET_MINUTES} minutes, on any server.`,
    }),
  }),
});

const callbackUrlInput = z
  .string()
  .max(20_000, 'Must be 20,000 characters at most.')
  .refine(URL.canParse, 'Must be a whole URL.');

const answer = builder.args((t) => ({
  ticket: t.string({ required: true, description: 'From `beginSso`.' }),
  callbackUrl: t.string({
    required: true,
    description: 'The whole address to which the provider sent the browser back.',
    validate: { schema: callbackUrlInput },
  }),
}));

builder.mutationFields((t) => ({
  beginSso: t.field({
    ...PUBLIC,
    type: SsoStartRef,
    description: 'Begins a login at the identity provider. Needs no credentials.',
    args: {
      redirectUri: t.arg.string({
        description: 'Where the browser returns: one of `OIDC_REDIRECT_URIS`. By default, the web app.',
      }),
    },
    resolve: (_root, { redirectUri }, { services, exchange }) => services.sso.begin(redirectUri, exchange),
  }),

  finishSso: t.field({
    ...PUBLIC,
    type: AuthTokenRef,
    description:
      'Logs in with the provider’s answer. If the identity is new and an account has its address, this is a `CONFLICT` with a `linkTicket` for `linkSso`. Needs no credentials.',
    args: answer,
    resolve: (_root, args, { services, exchange }) => services.sso.finish(args, exchange),
  }),

  linkSso: t.field({
    ...PUBLIC,
    type: AuthTokenRef,
    description: 'Links a new identity to the account that has its address, and logs in. Needs no credentials.',
    args: {
      linkTicket: t.arg.string({
        required: true,
        description: `From the \`CONFLICT\` of \`finishSso\`. It links once, within ${TICKET_MINUTES} minutes.`,
      }),
      password: t.arg.string({
        required: true,
        description: 'The account’s password, or the code of its `PasswordLink`, which is then spent.',
      }),
    },
    resolve: (_root, { linkTicket, password }, { services, exchange }) =>
      services.sso.link(linkTicket, password, exchange),
  }),

  linkMySso: t.withAuth({ account: true }).field({
    type: UserRef,
    description: 'Links an identity to your account, whatever its address, in place of any earlier one.',
    args: { ...answer, password: t.arg.string({ required: true, description: 'Your password.' }) },
    resolve: (_root, args, { services, viewer, exchange }) =>
      services.sso.linkOwn(viewer, args, args.password, exchange),
  }),

  unlinkSso: t.withAuth({ account: true }).field({
    type: UserRef,
    description: 'Ends the link to the identity provider. Logins go on. To unlink yourself, you need a password.',
    args: {
      userId: t.arg.id({ description: 'For admins: whom to unlink. By default, you.', validate: { schema: idInput } }),
    },
    resolve: (_root, { userId }, { services, viewer }) => services.sso.unlink(userId ?? viewer.user.id, viewer),
  }),
}));
