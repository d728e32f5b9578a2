import { describe, expect, test } from 'vitest';
import { INVITE_USER, REQUEST_CHANGE, REQUEST_RESET, useMailingServer } from '../../support/account-mail.ts';
import { PASSWORD } from '../../support/client.ts';
import { PAST } from '../../support/mailbox.ts';

const PUBLIC_URL = 'http://todos.test/home/';

describe.each([
  ['with PUBLIC_URL, a mail links to the app', { PUBLIC_URL }, true],
  ['without PUBLIC_URL, a mail has no link', {}, false],
  ['with APP=false, a mail has no link', { PUBLIC_URL, APP: 'false' }, false],
])('%s', (_what, settings, linked) => {
  const server = useMailingServer({ ALLOW_REGISTRATION: 'true', TRUST_PROXY: 'loopback', ...settings });
  const elsewhere = (client) => client.with({ 'x-forwarded-host': 'elsewhere.test' });

  function expectLink({ text }, page) {
    expect(text.match(/^.*:\/\/.*$/gm)).toEqual(linked ? [`${PUBLIC_URL}app/#/${page}`] : null);
    if (!linked) expect(text).not.toMatch(/link|Open it/);
  }

  test('welcome', async () => {
    const register = `mutation { register(input: {email: "new@example.com", name: "A", password: "${PASSWORD}"}) { tokenType } }`;
    const mail = await server.mailed('new@example.com', () => elsewhere(server.anonymous).data(register));
    expect(mail.code).toBeDefined();
    expectLink(mail, `confirm/${mail.code}`);
  });

  test('invitation', async () => {
    const input = { email: 'invited@example.com', name: 'A' };
    const mail = await server.mailed(input.email, async () =>
      elsewhere(await server.admin()).data(INVITE_USER, { input }),
    );
    expect(mail.code).toBeDefined();
    expectLink(mail, `welcome/${mail.code}`);
  });

  test('reset', async () => {
    const { email } = (await server.newUser()).user;
    const mail = await server.mailed(email, () => elsewhere(server.anonymous).data(REQUEST_RESET, { email }));
    expect(mail.code).toBeDefined();
    expectLink(mail, `reset/${mail.code}`);
  });

  test('new address', async () => {
    const [user, email] = [elsewhere(await server.newUser()), 'next@example.com'];
    const mail = await server.mailed(email, () => user.data(REQUEST_CHANGE, { email, password: PASSWORD }));
    expect(mail.code).toBeDefined();
    expectLink(mail, `confirm/${mail.code}`);
  });

  test('reminder', async () => {
    const [user, id] = [elsewhere(await server.newUser()), crypto.randomUUID()];
    const mail = await server.mailed(user.user.email, () => user.createTodo({ id, title: 'Milk', remindAt: PAST }));
    expect(mail.text).toMatch(/^Milk\n/);
    expectLink(mail, `todo/${id}`);
  });
});
