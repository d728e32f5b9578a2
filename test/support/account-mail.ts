import { afterAll, beforeAll, expect } from 'vitest';
import { startMailbox } from './mailbox.ts';
import { useServer } from './server.ts';

export const INVITE_USER = `mutation ($input: InviteUserInput!) {
  inviteUser(input: $input) { code url user { id email name role timeZone hasPassword emailConfirmed } }
}`;
export const REQUEST_RESET = 'mutation ($email: String!) { requestPasswordReset(email: $email) }';
export const REQUEST_CHANGE =
  'mutation ($email: String!, $password: String) { requestEmailChange(email: $email, password: $password) }';

/** A server with a mailbox of its own, for the tests of a file or of a describe block. */
export function useMailingServer(settings = {}) {
  const mail = {};
  beforeAll(async () => {
    mail.box = await startMailbox();
  });
  afterAll(() => mail.box.close());
  const server = useServer(() => ({
    ...mail.box.settings,
    ...(typeof settings === 'function' ? settings() : settings),
  }));
  return Object.assign(server, {
    mail,

    /** Runs `cause`, and returns the next mail to `address`, with the code that it has on a line of its own. */
    async mailed(address, cause) {
      const before = mail.box.to(address).length;
      await cause();
      await expect.poll(() => mail.box.to(address)).toHaveLength(before + 1);
      const message = mail.box.to(address).at(-1);
      return { ...message, code: /^[\da-f]{32}$/m.exec(message.text)?.[0] };
    },

    /** Waits until every queued mail has been sent or dropped. */
    jobsDone: () =>
      expect
        .poll(() => server.database.sql(`select from graphile_worker.jobs where task_identifier <> 'housekeeping'`))
        .toEqual([]),
  });
}

export const confirm = (server, code) => server.anonymous.code(`mutation { confirmEmail(code: "${code}") }`);

export const reset = (server, code, password = 'a new password') =>
  server.anonymous.code(`mutation { resetPassword(code: "${code}", newPassword: "${password}") }`);

export const tryLogIn = (server, email, password) =>
  server.anonymous.code(
    'mutation ($email: String!, $password: String!) { token(email: $email, password: $password) { tokenType } }',
    { email, password },
  );

export const updateUser = async (server, { id }, patch) =>
  (await server.admin()).data(`mutation { updateUser(id: "${id}", input: {${patch}}) { hasPassword } }`);
