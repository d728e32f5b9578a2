import { Webhook } from 'standardwebhooks';
import { expect, onTestFinished } from 'vitest';
import { Planner } from './planner.ts';
import { startReceiver } from './receivers.ts';

export const CREATE_WEBHOOK =
  'mutation ($input: CreateWebhookInput!) { createWebhook(input: $input) { secret webhook { id } } }';
export const CREATE_FEED =
  'mutation ($name: String!, $listId: ID) { createCalendarFeed(name: $name, listId: $listId) { url feed { id } } }';
export const addition = (botId, listId, role = 'EDITOR') =>
  `mutation { addBot(botId: "${botId}", listId: "${listId}", role: ${role}) { role } }`;

/** Returns a Planner for a new bot of this client's user. */
export async function newBot(client, name = 'A bot') {
  const { bot, secret } = (await client.data(`mutation { createBot(name: "${name}") { secret bot { id name } } }`))
    .createBot;
  return Object.assign(new Planner(Object.assign(client.with({ authorization: `Bearer ${secret}` }), { user: bot })), {
    secret,
  });
}

export async function botIn({ client }, listId, role = undefined) {
  const bot = await newBot(client);
  await client.data(addition(bot.client.user.id, listId, role));
  return bot;
}

export async function newFeed(client, listId = null, name = 'Todos') {
  const { url, feed } = (await client.data(CREATE_FEED, { name, listId })).createCalendarFeed;
  return { url, id: feed.id };
}

/**
 * Makes a webhook with a receiver of its own, which answers with `hook.status`. `calls` are the bodies that it took,
 * each checked by the Standard Webhooks library.
 */
export async function newWebhook(client, input = {}) {
  const receiver = await startReceiver(async ({ body, headers }, response) => {
    await hook.onCall?.();
    if (hook.status < 300) hook.calls.push(new Webhook(secret).verify(body, headers));
    response.writeHead(hook.status, { location: '/elsewhere' }).end('Words of the receiver.');
  });
  onTestFinished(receiver.close);
  const { secret, webhook } = (await client.data(CREATE_WEBHOOK, { input: { url: receiver.url, ...input } }))
    .createWebhook;
  const hook = {
    id: webhook.id,
    secret,
    receiver,
    status: 200,
    calls: [],
    types: () => hook.calls.map(({ type }) => type),
    async state() {
      const fields = 'id enabled deliveries { id type attempts deliveredAt nextAttemptAt status error }';
      return (await client.data(`{ webhooks { ${fields} } }`)).webhooks.find(({ id }) => id === webhook.id);
    },
    update: (patch) => client.data(`mutation { updateWebhook(id: "${webhook.id}", input: {${patch}}) { id } }`),
    /** Waits until the latest delivery has had this many attempts. */
    attempted: (count) => expect.poll(async () => (await hook.state()).deliveries[0]?.attempts).toBe(count),
  };
  return hook;
}

/** Waits until no delivery of the webhook waits any more. */
export function allSent({ sql }, { id }) {
  const waiting = 'select from webhook_deliveries where webhook_id = $1 and (next_attempt_at is not null or requested)';
  return expect.poll(() => sql(waiting, [id])).toEqual([]);
}

/** Brings a webhook's retries forward, as if their time had come. Returns the seconds that were skipped. */
export async function skipToRetry({ sql }, { id }) {
  const job = `key = 'webhook:${id}' and locked_at is null and run_at > now() + interval '1 second'`;
  await expect.poll(() => sql(`select from graphile_worker._private_jobs where ${job}`)).toHaveLength(1);
  const [{ seconds }] = await sql(
    `select extract(epoch from run_at - now())::float8 as seconds from graphile_worker._private_jobs where ${job}`,
  );
  await sql(`update webhook_deliveries set next_attempt_at = now() where webhook_id = '${id}' and next_attempt_at is not null;
    update graphile_worker._private_jobs set run_at = now() where ${job}; notify "jobs:insert"`);
  return seconds;
}
