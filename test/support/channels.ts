import { expect } from 'vitest';
import { withDirectConnection } from '../../src/platform/database/connecting/direct-connection.ts';

const FIELDS = 'id type name kinds lastSentAt lastError lastTriedAt';

export const ADD_PUSH = `mutation ($input: PushChannelInput!) { addPushChannel(input: $input) { ${FIELDS} } }`;
export const ADD_NTFY = `mutation ($input: NtfyChannelInput!) { addNtfyChannel(input: $input) { ${FIELDS} } }`;
export const SET_KINDS = `mutation ($id: ID!, $kinds: [NotificationKind!]!) {
  updateNotificationChannel(id: $id, kinds: $kinds) { ${FIELDS} }
}`;
export const DELETE_CHANNEL = 'mutation ($id: ID!) { deleteNotificationChannel(id: $id) { id } }';
export const TEST_CHANNEL = 'mutation ($id: ID!) { testNotificationChannel(id: $id) }';

export async function channelsOf(client) {
  return (await client.data(`{ notificationChannels { ${FIELDS} } }`)).notificationChannels;
}

/** Subscribes a browser at a mock push service. Returns the subscription, with its channel's `id`. */
export async function addPush(client, pushService) {
  const { serverInfo } = await client.data('{ serverInfo { pushPublicKey } }');
  const subscription = pushService.subscribe(serverInfo.pushPublicKey);
  const { addPushChannel } = await client.data(ADD_PUSH, { input: subscription.input });
  return Object.assign(subscription, { id: addPushChannel.id });
}

export async function addNtfy(client, url, more = {}) {
  return (await client.data(ADD_NTFY, { input: { name: 'Topic', url, ...more } })).addNtfyChannel;
}

/**
 * Waits until no job is due or running. One that was replaced as it ran, and whose worker was killed, is neither. It also
 * waits for the retry of a job that makes notifications, which may time out on a user's lock if the machine is busy.
 */
export function jobsDone(database) {
  const due = `select task_identifier from graphile_worker.jobs where task_identifier <> 'housekeeping'
    and (run_at <= now() or (last_error is not null and task_identifier in ('notify', 'reminder')))
    and (attempts < max_attempts or locked_at is not null)`;
  return expect.poll(() => database.sql(due)).toEqual([]);
}

/** Lets time pass for one channel: what it has sent and what waits become older, and its job runs. */
export function passTime(database, channelId, interval) {
  return withDirectConnection(database.url, async (client) => {
    // Takes the lock of the channel's job. A retry that ran just now would otherwise set its next run from the old times.
    await client.query(`select pg_advisory_lock(hashtextextended('todoql.job delivery:' || $1, 0))`, [channelId]);
    await client.query(
      `with sent as (
         update sent_messages set latest_at = latest_at - $2::interval, expires_at = expires_at - $2::interval where channel_id = $1
       ), waiting as (
         update deliveries set created_at = created_at - $2::interval, failing_since = failing_since - $2::interval where channel_id = $1)
       update graphile_worker._private_jobs set run_at = run_at - $2::interval where key like 'delivery%' || $1::uuid`,
      [channelId, interval],
    );
    await client.query(`notify "jobs:insert", '{"count":1}'`);
  });
}
