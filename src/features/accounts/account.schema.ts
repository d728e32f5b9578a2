import { builder, PUBLIC } from '../../platform/graphql/builder.ts';
import { EMAIL_CHANGE_MINUTES } from './codes/account-code.ts';
import { AuthTokenRef } from './logins/login.schema.ts';
import { RECENT_LOGIN_MINUTES } from './logins/login.ts';
import { emailInput, passwordInput } from './users/user.input.ts';
import { handOverLists, PASSWORD, RegisterInputRef, UpdateMeInputRef, UserRef } from './users/user.types.ts';

const { password } = builder.args((t) => ({
  password: t.string({
    description: `Your present password. An account with none leaves it out, and must have logged in within ${RECENT_LOGIN_MINUTES} minutes.`,
  }),
}));

builder.queryField('me', (t) =>
  t.withAuth({ read: true }).field({
    type: UserRef,
    description: 'The user whose credentials came with the request.',
    resolve: (_root, _args, { viewer }) => viewer.user,
  }),
);

builder.mutationFields((t) => ({
  register: t.field({
    ...PUBLIC,
    type: AuthTokenRef,
    description: 'Makes an account and logs it in, if the server allows registration. Needs no credentials.',
    args: { input: t.arg({ type: RegisterInputRef, required: true, description: 'The new account.' }) },
    resolve: (_root, { input }, { services, exchange }) => services.accounts.register(input, exchange.address),
  }),

  confirmEmail: t.boolean({
    ...PUBLIC,
    description:
      'Proves that an address is yours: the one with which you registered, or a new one, which then replaces the old. Needs no credentials.',
    args: {
      code: t.arg.string({
        required: true,
        description: 'The code in the welcome mail, or from `requestEmailChange`.',
      }),
    },
    resolve: async (_root, { code }, { services, exchange }) => {
      await services.confirmations.confirm(code, exchange.address);
      return true;
    },
  }),

  updateMe: t.withAuth({ account: true }).field({
    type: UserRef,
    description: 'Changes your account.',
    args: { input: t.arg({ type: UpdateMeInputRef, required: true, description: 'What to change.' }) },
    resolve: (_root, { input }, { services, viewer }) => services.users.update(viewer.user.id, input),
  }),

  requestEmailChange: t.withAuth({ account: true }).boolean({
    description: `Mails a code for \`confirmEmail\` to a new address, and a notice to your present one. Nothing changes until the code is used. It works once, for ${EMAIL_CHANGE_MINUTES} minutes, and ends with a new password, address or request. True whether or not the address is taken.`,
    args: {
      email: t.arg.string({ required: true, description: 'The new address.', validate: { schema: emailInput } }),
      password,
    },
    resolve: async (_root, args, { services, viewer, exchange }) => {
      await services.emailChanges.request(viewer, args.email, args.password, exchange.address);
      return true;
    },
  }),

  changePassword: t.withAuth({ account: true }).field({
    type: AuthTokenRef,
    description: 'Sets a new password and ends all your logins. Go on with the tokens that it returns.',
    args: {
      currentPassword: password,
      newPassword: t.arg.string({ required: true, description: PASSWORD, validate: { schema: passwordInput } }),
    },
    resolve: (_root, args, { services, viewer, exchange }) =>
      services.accounts.changePassword(viewer, args.currentPassword, args.newPassword, exchange.address),
  }),

  deleteMe: t.withAuth({ account: true }).boolean({
    description: 'Erases your account and all that it owns, for good.',
    extensions: { lengthy: true },
    args: { password, handOverLists },
    resolve: async (_root, args, { services, viewer, exchange }) => {
      await services.accounts.delete(viewer, args, exchange.address);
      return true;
    },
  }),
}));
