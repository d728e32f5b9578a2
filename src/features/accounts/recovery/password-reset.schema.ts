import { builder, PUBLIC } from '../../../platform/graphql/builder.ts';
import { RESET_MINUTES } from '../codes/account-code.ts';
import { emailInput, passwordInput } from '../users/user.input.ts';
import { PASSWORD } from '../users/user.types.ts';

builder.mutationFields((t) => ({
  requestPasswordReset: t.boolean({
    ...PUBLIC,
    description: 'Mails a reset code. True whether or not the account exists. Needs no credentials.',
    args: {
      email: t.arg.string({ required: true, description: 'Your e-mail address.', validate: { schema: emailInput } }),
    },
    resolve: async (_root, { email }, { services, exchange }) => {
      await services.passwordResets.request(email, exchange.address);
      return true;
    },
  }),

  resetPassword: t.boolean({
    ...PUBLIC,
    description: 'Sets a new password, ends all your logins and unlinks single sign-on. Needs no credentials.',
    args: {
      code: t.arg.string({
        required: true,
        description: `The code in the reset mail, which works for ${RESET_MINUTES} minutes, or that of a \`PasswordLink\`. It works once.`,
      }),
      newPassword: t.arg.string({ required: true, description: PASSWORD, validate: { schema: passwordInput } }),
    },
    resolve: async (_root, { code, newPassword }, { services, exchange }) => {
      await services.passwordResets.reset(code, newPassword, exchange.address);
      return true;
    },
  }),
}));
