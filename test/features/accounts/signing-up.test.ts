import { randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import { useMailingServer } from '../../support/account-mail.ts';
import { PASSWORD } from '../../support/client.ts';
import { serverOn } from '../../support/server.ts';

const INFO = '{ serverInfo { registrationOpen mail caldav } }';
const server = useMailingServer({ ALLOW_REGISTRATION: 'true', CALDAV: 'false', RUN_JOBS: 'false' });

test('serverInfo tells anyone what is on, also with a stale token', async () => {
  const plain = await serverOn(server.database, { RUN_JOBS: 'false' });
  expect([
    await server.anonymous.data(INFO),
    await plain.anonymous.with({ authorization: 'Bearer old' }).data(INFO),
  ]).toEqual([
    { serverInfo: { registrationOpen: true, mail: true, caldav: false } },
    { serverInfo: { registrationOpen: false, mail: false, caldav: true } },
  ]);
});

test.each([
  'mutation ($input: RegisterInput!) { register(input: $input) { tokenType } }',
  'mutation ($input: CreateUserInput!) { createUser(input: $input) { id } }',
])('%s takes a zone, which is UTC by default', async (mutation) => {
  const admin = await server.admin();
  const inputIn = (timeZone) => ({ email: `${randomUUID()}@example.com`, name: 'A', password: PASSWORD, timeZone });
  for (const timeZone of ['America/Denver', null, undefined]) {
    const input = inputIn(timeZone);
    await admin.data(mutation, { input });
    const { me } = await (await admin.logIn(input.email)).data('{ me { timeZone hasPassword } }');
    expect(me).toEqual({ timeZone: timeZone ?? 'UTC', hasPassword: true });
  }
  expect(await admin.error(mutation, { input: inputIn('Mars/Olympus') })).toMatchObject({
    code: 'VALIDATION_ERROR',
    issues: [{ path: ['input', 'timeZone'] }],
  });
});
