import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { freePort } from '../proxies/daemons.ts';
import { addNtfy, channelsOf } from '../support/channels.ts';
import { launch, scratchFolder, succeeded } from '../support/process.ts';
import { ALLOW_LOOPBACK } from '../support/receivers.ts';
import { useServer } from '../support/server.ts';

const PUBLIC_URL = 'http://todos.example.com';
const server = useServer({ ...ALLOW_LOOPBACK, PUBLIC_URL });

/** The real ntfy server, on loopback and with no upstream. With `closed`, only its `accessToken` may use a topic. */
async function startRealNtfy({ closed = false } = {}) {
  const folder = scratchFolder();
  const host = `127.0.0.1:${await freePort()}`;
  const access = closed && { 'auth-file': join(folder, 'users.db'), 'auth-default-access': 'deny-all' };
  const config = join(folder, 'server.yml');
  writeFileSync(config, JSON.stringify({ 'listen-http': host, ...access }));
  const ntfy = (...args) =>
    launch(['ntfy', ...args], { env: { NTFY_CONFIG_FILE: config, NTFY_PASSWORD: 'a password' } });
  const { output, exited } = ntfy('serve');
  await Promise.race([expect.poll(() => output.stderr).toContain('Listening on'), exited.then(succeeded)]);
  await expect.poll(async () => (await fetch(`http://${host}/v1/health`)).status).toBe(200);

  let accessToken;
  if (closed) {
    succeeded(await ntfy('user', 'add', '--role=admin', 'ann').exited);
    const { stdout, stderr } = succeeded(await ntfy('token', 'add', 'ann').exited);
    [accessToken] = /tk_\w+/.exec(stdout + stderr);
  }
  const topic = `http://${host}/todos`;
  async function messages() {
    const headers = closed ? { authorization: `Bearer ${accessToken}` } : {};
    const lines = await (await fetch(`${topic}/json?poll=1`, { headers })).text();
    return lines
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  }
  return { topic, accessToken, messages };
}

/** Creates a todo that is due in this minute, and reminds at its due time. */
function dueNow(user, title) {
  const [dueDate, dueTime] = new Date().toISOString().slice(0, 16).split('T');
  return user.createTodo({ title, dueDate, dueTime, timeZone: 'UTC', remindBefore: 0 });
}

const stateOf = async (user, { id }) => (await channelsOf(user)).find((channel) => channel.id === id);

test.each([
  ['an open topic', false],
  ['a topic that needs a token', true],
])('a todo’s due time brings a message to %s, and a tap opens the todo', async (_, closed) => {
  const [{ topic, accessToken, messages }, user] = await Promise.all([startRealNtfy({ closed }), server.newUser()]);
  const channel = await addNtfy(user, topic, { accessToken });
  const { id } = await dueNow(user, 'Bins');
  await expect.poll(() => stateOf(user, channel)).toMatchObject({ lastSentAt: expect.any(String), lastError: null });
  expect(await messages()).toMatchObject([
    { topic: 'todos', title: 'Reminder', message: 'Bins', click: `${PUBLIC_URL}/app/#/todo/${id}` },
  ]);
});

test('a missing or wrong token shows on the channel, until the right one is given', async () => {
  const [{ topic, accessToken, messages }, user] = await Promise.all([
    startRealNtfy({ closed: true }),
    server.newUser(),
  ]);
  for (const [token, lastError] of [
    [null, 'The ntfy server refused the message (HTTP 403). The topic needs an access token that may write to it.'],
    [
      `tk_${'a'.repeat(29)}`,
      'The ntfy server refused the message (HTTP 401). The access token is wrong, or has expired.',
    ],
    [accessToken, null],
  ]) {
    const channel = await addNtfy(user, topic, { accessToken: token });
    await dueNow(user, lastError ? 'Refused' : 'Accepted');
    await expect.poll(() => stateOf(user, channel)).toMatchObject({ lastError });
  }
  expect(await messages()).toMatchObject([{ message: 'Accepted' }]);
});

const AWKWARD = [
  'Café "Zoë" 買い物 👨‍👩‍👧‍👦',
  '=?UTF-8?B?SGk=?= and =?utf-8?Q?x?=',
  '**bold** [a](b) <b>c</b> {{.message}}',
  'a\\nb %0A "}, "topic": "other',
  'a\r\nX-Priority: 5',
  '🥕'.repeat(140),
];

test('awkward titles of todos arrive as they were typed, as plain text', async () => {
  const [{ topic, messages }, user] = await Promise.all([startRealNtfy(), server.newUser()]);
  const channel = await addNtfy(user, topic);
  const titles = [...AWKWARD, '🥕'.repeat(200)];
  for (const title of titles) await dueNow(user, title);
  // ntfy limits the rate of requests, so it is not polled for this.
  const waiting = 'select from deliveries where channel_id = $1';
  await expect
    .poll(async () => (await user.data('{ notifications { totalCount } }')).notifications.totalCount)
    .toBe(titles.length);
  await expect.poll(() => server.database.sql(waiting, [channel.id])).toEqual([]);
  const arrived = await messages();
  expect(arrived.map(({ message }) => message).toSorted()).toEqual(titles.toSorted());
  expect(arrived.filter((message) => message.content_type || message.priority || message.attachment)).toEqual([]);
});

test('awkward headings arrive unchanged too, and a long text is cut and not made an attachment', async () => {
  const { topic, messages } = await startRealNtfy();
  const send = (title, body) =>
    server.app.services.senders.ntfy.send({ url: topic, accessToken: null }, { title, body, page: 'today', tag: 'a' });
  for (const title of AWKWARD) expect(await send(title, 'a')).toEqual({ outcome: 'sent' });
  expect(await send(`=?${'é'.repeat(5000)}`, '🥕'.repeat(5000))).toEqual({ outcome: 'sent' });
  expect(await messages()).toMatchObject([
    ...AWKWARD.map((title) => ({ title })),
    { title: expect.stringMatching(/^=\?é+…$/), message: expect.stringMatching(/^🥕+…$/u) },
  ]);
});
