import { expect, test } from 'vitest';
import { updateUser } from '../../support/account-mail.ts';
import { allSent, newWebhook, skipToRetry } from '../../support/automation.ts';
import { PASSWORD } from '../../support/client.ts';
import { Planner } from '../../support/planner.ts';
import { ALLOW_LOOPBACK } from '../../support/receivers.ts';
import { useServer } from '../../support/server.ts';
import { household, removal, share } from '../../support/sharing.ts';

const server = useServer(ALLOW_LOOPBACK);
const sent = (hook) => allSent(server.database, hook);
const skip = (hook) => skipToRetry(server.database, hook);
const HOUR = 3600;

/** A webhook whose one delivery has failed twice, and so waits a minute. */
async function failing(planner, write = () => planner.add({ title: 'Waiting' }), status = 503) {
  const hook = Object.assign(await newWebhook(planner.client), { status });
  const written = await write();
  await hook.attempted(1);
  await hook.update('enabled: false');
  await hook.update('enabled: true');
  await hook.attempted(2);
  return Object.assign(hook, { written });
}

test('a receiver that is down for a day gets the call afterwards, with one id throughout', async () => {
  const hook = await failing(await Planner.on(server));
  let attempts = 2;
  for (let seconds = 0; seconds < 24 * HOUR; await hook.attempted(++attempts)) seconds += await skip(hook);
  expect(await hook.state()).toMatchObject({
    enabled: true,
    deliveries: [{ status: 503, error: 'The receiver answered 503.', deliveredAt: null }],
  });
  hook.status = 204;
  await skip(hook);
  await sent(hook);
  expect(hook.calls).toMatchObject([{ data: { title: 'Waiting' } }]);
  expect(new Set(hook.receiver.requests.map(({ headers }) => headers['webhook-id'])).size).toBe(1);
  expect((await hook.state()).deliveries).toMatchObject([
    { attempts: attempts + 1, status: 204, error: null, nextAttemptAt: null },
  ]);
});

test.each([
  ['turn the webhook off', false],
  ['leave it on if another call got through', true],
])('ten attempts span three days, and then %s', async (_, hasSuccess) => {
  const ann = await Planner.on(server);
  const hook = await failing(ann);
  const [{ id }] = (await hook.state()).deliveries;
  const attemptsOf = async () => (await hook.state()).deliveries.find((each) => each.id === id).attempts;
  if (hasSuccess) {
    hook.status = 200;
    await ann.add();
    await hook.attempted(1);
    hook.status = 503;
  }
  let seconds = 0;
  for (let attempts = 3; attempts <= 10; attempts++) {
    seconds += await skip(hook);
    await expect.poll(attemptsOf).toBe(attempts);
  }
  await sent(hook);
  expect(Math.round(seconds / HOUR)).toBe(72);
  expect((await hook.state()).enabled).toBe(hasSuccess);
});

test('a 410 turns the webhook off at once, and a redirect is not followed', async () => {
  const ann = await Planner.on(server);
  const hook = await failing(ann, undefined, 302);
  expect(hook.receiver.requests.map(({ path }) => path)).toEqual(['/', '/']);
  hook.status = 410;
  await ann.add();
  await sent(hook);
  expect(await hook.state()).toMatchObject({
    enabled: false,
    deliveries: [{ status: 410 }, { error: expect.stringContaining('turned off') }],
  });
  expect(JSON.stringify([await hook.state(), server.logs])).not.toMatch(/Words of|whsec_/);
});

test('a waiting delivery outlasts its todo’s erasure, and does not hold up a later one', async () => {
  const ann = await Planner.on(server);
  const hook = await failing(ann);
  hook.status = 200;
  await ann.trash(hook.written);
  await ann.client.data('mutation { emptyTrash }');
  await expect.poll(hook.types).toEqual(['todo.trashed']);
  await skip(hook);
  await sent(hook);
  expect(hook.calls[1]).toMatchObject({ type: 'todo.created', data: { title: 'Waiting', todo: null } });
});

test.each([
  ['is removed', false],
  ['is removed, and joins again', true],
])('a member who %s gets no retry and no redelivery of earlier events', async (_, rejoins) => {
  const { owner, editor, listId } = await household(server);
  const hook = await failing(editor, () => owner.add({ listId }));
  hook.status = 200;
  await owner.add({ listId, title: 'Delivered' });
  await hook.attempted(1);
  const [delivered] = (await hook.state()).deliveries;
  await owner.client.data(removal(listId, editor));
  await owner.add({ listId, title: 'Later' });
  if (rejoins) await share(owner, listId, editor);
  await editor.client.data(`mutation { redeliver(deliveryId: "${delivered.id}") }`);
  await skip(hook);
  await sent(hook);
  expect(hook.calls.map(({ data }) => data.title)).toEqual(['Delivered', ...(rejoins ? ['Test User'] : [])]);
});

test('nothing is sent for a disabled user, and what waited is sent when the user is back', async () => {
  const { owner, editor, listId } = await household(server);
  const hook = await failing(editor, () => owner.add({ listId, title: 'Waiting' }));
  hook.status = 200;
  await updateUser(server, editor.client.user, 'disabled: true');
  await owner.add({ listId, title: 'Missed' });
  await skip(hook);
  const { sql } = server.database;
  await expect.poll(() => sql(`select from graphile_worker.jobs where key = 'webhook:${hook.id}'`)).toEqual([]);
  expect(hook.calls).toEqual([]);
  await updateUser(server, editor.client.user, 'disabled: false');
  await sql(`update webhook_deliveries set next_attempt_at = now() - interval '2 minutes' where webhook_id = '${hook.id}';
    select graphile_worker.add_job('housekeeping')`);
  await sent(hook);
  expect(hook.calls.map(({ data }) => data.title)).toEqual(['Waiting']);
});

test('with 10,000 calls waiting the webhook is turned off, and what it stored goes', async () => {
  const ann = await Planner.on(server);
  const hook = await failing(ann);
  const { sql } = server.database;
  await sql(
    `insert into webhook_deliveries (id, webhook_id, type, event, event_id, created_at, expires_at, next_attempt_at)
     select gen_random_uuid(), webhook_id, type, event, event_id, created_at, expires_at, now() + interval '1 day'
     from webhook_deliveries, generate_series(1, 9997) where webhook_id = $1`,
    [hook.id],
  );
  await ann.add();
  expect((await hook.state()).enabled).toBe(true);
  await ann.add();
  const { enabled, deliveries } = await hook.state();
  expect([enabled, deliveries[0].error]).toEqual([
    false,
    'The webhook was turned off, since 10000 calls were waiting.',
  ]);
  await ann.add();
  expect(await sql('select from webhook_deliveries where webhook_id = $1', [hook.id])).toHaveLength(50);
});

test('a call that waits does not give the name of a member who has been erased meanwhile', async () => {
  const { owner, editor, listId } = await household(server);
  const hook = await failing(owner, () => owner.client.data(removal(listId, editor)));
  hook.status = 200;
  await editor.client.data(`mutation { deleteMe(password: "${PASSWORD}") }`);
  await skip(hook);
  await sent(hook);
  expect(hook.calls).toMatchObject([{ type: 'member.left', data: { title: 'A deleted account', member: null } }]);
});

test('a ping whose job ended while its user was disabled is sent when the user is back', async () => {
  const { client } = await Planner.on(server);
  const hook = await newWebhook(client);
  await hook.update('enabled: false');
  await server.database.sql(`insert into webhook_deliveries (id, webhook_id, type, event_id, requested, created_at, expires_at)
    values (gen_random_uuid(), '${hook.id}', 'ping', 0, true, now(), now() + interval '1 day');
    select graphile_worker.add_job('housekeeping')`);
  await expect.poll(hook.types).toEqual(['ping']);
});
