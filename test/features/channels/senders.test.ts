import { describe, expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { ntfyTargetFields, pushTargetFields } from '../../../src/features/channels/senders/target.input.ts';
import { vapidSubject } from '../../../src/features/channels/senders/vapid-subject.ts';
import { newDatabase } from '../../support/database.ts';
import { mailboxForTest } from '../../support/mailbox.ts';
import { ALLOW_LOOPBACK, startNtfy, startPushService } from '../../support/receivers.ts';
import { serverOn, useServer } from '../../support/server.ts';

const server = useServer({ ...ALLOW_LOOPBACK, PUBLIC_URL: 'http://todos.local/team', RUN_JOBS: 'false' });
const MESSAGE = { title: 'Café "Zoë" 🥕', body: '**Milk**\r\n<b>', page: 'todo/1', tag: 't' };

const publicKeyOf = async ({ anonymous }) =>
  (await anonymous.data('{ serverInfo { pushPublicKey } }')).serverInfo.pushPublicKey;

async function forTest(starting) {
  const receiver = await starting;
  onTestFinished(receiver.close);
  return receiver;
}

describe('Web Push', () => {
  async function subscribe(publicKey = undefined) {
    const service = await forTest(startPushService());
    const phone = service.subscribe(publicKey ?? (await publicKeyOf(server)));
    return { service, phone, send: (message = MESSAGE) => server.app.services.senders.push.send(phone.input, message) };
  }

  test('a push is signed with the published key, and the browser can decrypt it', async () => {
    const { service, phone, send } = await subscribe();
    expect([await send(), phone.messages]).toEqual([{ outcome: 'sent' }, [MESSAGE]]);
    expect(service.requests[0].headers).toMatchObject({ ttl: '172800', urgency: 'high' });
    expect(service.requests[0].body.includes('Milk')).toBe(false);
  });

  test.each(['a', '\u0001', '"', '買', '👨‍👩‍👧‍👦', 'e\u0301'])(
    'a long text of %j is cut between characters',
    async (unit) => {
      const { phone, send } = await subscribe();
      const long = unit.repeat(5000);
      expect(await send({ title: long, body: long, page: long, tag: long })).toEqual({ outcome: 'sent' });
      expect(Object.values(phone.messages[0]).map((text) => text.replaceAll(unit, ''))).toEqual(Array(4).fill('…'));
      expect(phone.messages[0].body.length).toBeGreaterThan(300);
    },
  );

  test.each([
    [404, 'gone'],
    [410, 'gone'],
    [429, 'failed'],
    [503, 'failed'],
    [301, 'refused'],
    [400, 'refused'],
  ])('the answer %i counts as %s, and is not quoted', async (status, outcome) => {
    const { phone, send } = await subscribe();
    phone.status = status;
    const error = outcome === 'gone' ? undefined : expect.stringMatching(`^(?!.*Words).*HTTP ${status}`);
    expect(await send()).toEqual({ outcome, error });
  });

  test('a subscription that was made for another key is told to subscribe again', async () => {
    const { send } = await subscribe((await subscribe()).phone.input.p256dh);
    expect(await send()).toEqual({ outcome: 'refused', error: expect.stringContaining('Turn push off and on') });
  });

  test('servers that are asked at once for the first key give the same one', async () => {
    const database = await newDatabase();
    const servers = [await serverOn(database), await serverOn(database)];
    // Slows the insert, so that both servers find the table empty.
    await database.sql(`create function slow() returns trigger language plpgsql as
      'begin perform pg_sleep(0.3); return new; end';
      create trigger slow before insert on push_key for each row execute function slow()`);
    const [one, other] = await Promise.all(servers.map(publicKeyOf));
    expect([other, await database.sql('select public_key from push_key')]).toEqual([one, [{ public_key: one }]]);
  });

  test.each([
    ['https://todos.example.org:8443/a', 'a@example.net', 'https://todos.example.org'],
    ['http://todos.example.org', 'TodoQL <a@example.net>', 'mailto:a@example.net'],
    ['https://nas.local', 'a@example.net', 'mailto:a@example.net'],
    ['https://localhost', 'a@localhost', 'mailto:todoql@example.com'],
    ['https://192.168.1.20', 'a@NAS.Local', 'mailto:todoql@example.com'],
    [undefined, undefined, 'mailto:todoql@example.com'],
  ])('with %s and %s the contact is %s', (publicUrl, mailFrom, subject) => {
    expect(vapidSubject(publicUrl, mailFrom)).toBe(subject);
  });

  test('keys are taken in either base64, and only if they can be used', async () => {
    const { name: _, ...target } = (await subscribe()).phone.input;
    const input = z.object(pushTargetFields);
    const padded = (text) => Buffer.from(text, 'base64url').toString('base64');
    expect(input.parse({ ...target, p256dh: padded(target.p256dh), auth: padded(target.auth) })).toEqual(target);
    const offCurve = Buffer.alloc(65, 4).toString('base64url');
    const bad = [
      { p256dh: offCurve },
      { p256dh: '' },
      { p256dh: `${target.p256dh}!` },
      { auth: 'abc' },
      { endpoint: 'a' },
    ];
    expect(bad.filter((change) => input.safeParse({ ...target, ...change }).success)).toEqual([]);
  });
});

describe('ntfy', () => {
  const send = (url, accessToken = null) => server.app.services.senders.ntfy.send({ url, accessToken }, MESSAGE);

  test.each(['', '/tools/ntfy'])(
    'a message goes as JSON to the root at "%s", with a link to the page',
    async (path) => {
      const ntfy = await forTest(startNtfy({ path, accessToken: 'tk_1' }));
      expect(await send(ntfy.topic('home'), 'tk_1')).toEqual({ outcome: 'sent' });
      expect(ntfy.messages).toEqual([
        { topic: 'home', title: MESSAGE.title, message: MESSAGE.body, click: 'http://todos.local/team/app/#/todo/1' },
      ]);
    },
  );

  test('a refusal says what to check', async () => {
    const ntfy = await forTest(startNtfy({ accessToken: 'tk_1' }));
    expect([await send(ntfy.topic()), await send(ntfy.topic(), 'tk_2'), await send(ntfy.topic('a/b'))]).toEqual(
      [/needs an access token/, /token is wrong/, /Check the topic's address/].map((words) => ({
        outcome: 'refused',
        error: expect.stringMatching(words),
      })),
    );
  });

  const input = z.object(ntfyTargetFields);

  test('a topic has one spelling, and a blank token is none', () => {
    for (const url of [' HTTPS://Ntfy.Example:443/My_topic/ ', 'https://ntfy.example//My_topic#a']) {
      expect(input.parse({ url, accessToken: ' ' })).toEqual({
        url: 'https://ntfy.example/My_topic',
        accessToken: null,
      });
    }
    expect(input.parse({ url: 'https://ntfy.example/a' }).accessToken).toBeNull();
  });

  test('what is no topic, or no token, is refused', () => {
    const paths = ['', '/', '/a b', '/a,b', '/a?auth=b', `/${'a'.repeat(65)}`];
    const bad = [
      { url: 'topic' },
      ...paths.map((path) => ({ url: `https://ntfy${path}` })),
      ...['a\r\nb: c', 'é', 'a'.repeat(501)].map((accessToken) => ({ url: 'https://ntfy/a', accessToken })),
    ];
    expect(bad.filter((target) => input.safeParse(target).success)).toEqual([]);
  });
});

test('OUTBOUND=false turns off mail, push and ntfy', async () => {
  const [mail, ntfy, push] = [await mailboxForTest(), await forTest(startNtfy()), await forTest(startPushService())];
  const quiet = await serverOn(server.database, { ...mail.settings, ...ALLOW_LOOPBACK, OUTBOUND: 'false' });
  const { senders } = quiet.app.services;
  const refused = { outcome: 'refused', error: expect.stringContaining('OUTBOUND=false') };
  expect(await senders.ntfy.send({ url: ntfy.topic(), accessToken: null }, MESSAGE)).toEqual(refused);
  expect(await senders.push.send(push.subscribe().input, MESSAGE)).toEqual(refused);
  expect((await quiet.anonymous.data('{ serverInfo { mail } }')).serverInfo.mail).toBe(false);
  expect([ntfy.requests, push.requests]).toEqual([[], []]);
  const { message } = await quiet.anonymous.error('mutation { requestPasswordReset(email: "a@example.com") }');
  expect(message).toContain('OUTBOUND is false');
  expect(JSON.stringify([message, quiet.logs])).not.toContain('SMTP_URL');
});
