import { RECEIVER_FLAG, USER_FLAG } from '../../../platform/jobs/job.sql.ts';
import { isListVisible, isTodoVisible } from '../../lists/storage/membership.sql.ts';
import { KEPT_OWN_REMINDERS, KEPT_PER_TOPIC, LATER_KEY_PREFIX, MAIL_SLOTS, NOW_KEY_PREFIX } from '../model/delivery.ts';

/**
 * True for a delivery that its `channel` still wants, and whose user is not disabled and can still see its subject. A
 * reminder follows its todo into another list.
 */
const IS_WANTED = `coalesce((deliveries.kind = 'TEST' or deliveries.kind = any(channel.kinds))
  and (select not disabled from users where users.id = channel.user_id)
  and (deliveries.list_id is null or deliveries.remind_at is not null
    or ${isListVisible('deliveries.list_id', 'channel.user_id')})
  and (deliveries.todo_id is null or ${isTodoVisible('deliveries.todo_id', 'channel.user_id')}), false)`;

/** False for a reminder whose todo has been completed, trashed or given another time. That may yet be undone. */
const IS_CURRENT = `(deliveries.remind_at is null or coalesce((
  select todos.remind_at = deliveries.remind_at and deleted_at is null and status <> 'COMPLETED'
  from todos where todos.id = deliveries.todo_id), false))`;

/** A todo's new reminder replaces the one that still waits. $1 is the ids of the todos. */
export const DELETE_REMINDERS = `delete from deliveries where id = any(array(
  select id from deliveries where todo_id = any($1) and remind_at is not null for update skip locked))`;

/**
 * Stores each `NewDelivery` in the JSON array $1 for each channel that wants it, and returns those channels. $2 is false
 * to leave out mail.
 */
export const INSERT = `with added as (
    insert into deliveries (id, channel_id, kind, paced, actor_id, todo_id, list_id, text, count, remind_at, created_at)
    select gen_random_uuid(), channel.id, kind, paced, "actorId", "todoId", "listId", text, count,
      case when kind = 'REMINDER' then (select remind_at from todos where todos.id = "todoId") end, now()
    from json_to_recordset($1) as made (
      "userId" uuid, kind text, paced boolean, text text, count int, "actorId" uuid, "todoId" uuid, "listId" uuid)
    join notification_channels as channel on user_id = "userId" and kind = any(kinds) and (type <> 'MAIL' or $2)
    returning channel_id)
  select id, user_id as "userId", type from notification_channels where id = any(array(select distinct channel_id from added))`;

const WAITING = `select deliveries.id, kind, paced, actor_id as "actorId", todo_id as "todoId", list_id as "listId", text, count,
    (select name from users where users.id = actor_id) as "actorName",
    (select title from todos where todos.id = todo_id), deliveries.created_at as "createdAt", attempts
  from notification_channels as channel join deliveries on channel_id = channel.id
  where channel.id = $1 and ${IS_WANTED} and ${IS_CURRENT}`;

/** The next test or own reminder of channel $1. One that has failed goes last, so that it blocks no other. */
export const NEXT_UNPACED = `${WAITING} and not paced order by attempts, deliveries.created_at limit 1`;

/** The paced deliveries of channel $1, oldest first. Those beyond a member's first 1,000 are left for a later message. */
export const PACED = `select * from (
    select *, row_number() over (partition by "actorId" order by "createdAt") as nth from (${WAITING} and paced) as paced
  ) as numbered where nth <= 1000 order by "createdAt", text is null and title is null`;

/** The todo of the reminder that is delivery $1, unless that has been cancelled. */
export const REMINDED = `select todos.id, title, description, due_date as "dueDate"
  from deliveries join todos on todos.id = todo_id where deliveries.id = $1 and ${IS_CURRENT}`;

/** Replaces channel $1's paced deliveries beyond the oldest of each topic with one that counts them. */
export const FOLD = `with beyond as (
    delete from deliveries where id = any(array(
      select id from (
        select id, count(*) over topic as size, row_number() over (topic order by created_at, count) as nth,
          case kind when 'REMINDER' then ${KEPT_PER_TOPIC.reminders} else ${KEPT_PER_TOPIC.others} end as kept
        from deliveries where channel_id = $1 and paced window topic as (partition by actor_id, kind, list_id)
      ) as numbered where nth > kept and size > kept + 1))
    returning *)
  insert into deliveries (id, channel_id, kind, paced, actor_id, list_id, count, created_at)
  select gen_random_uuid(), $1, kind, true, actor_id, list_id, sum(count), max(created_at)
  from beyond group by actor_id, kind, list_id`;

/**
 * Does the same for the user's own reminders. A slow receiver could otherwise let them pile up, since those of erased
 * todos are deleted only when nothing is due. One reminder too many is left as it is, since it needs no count.
 */
export const FOLD_OWN = `with found as (
    select id from deliveries where channel_id = $1 and not paced order by attempts, created_at offset ${KEPT_OWN_REMINDERS}
  ), beyond as (
    delete from deliveries where id = any(array(select id from found)) and (select count(*) from found) > 1 returning *)
  insert into deliveries (id, channel_id, kind, paced, count, created_at)
  select gen_random_uuid(), $1, 'REMINDER', false, sum(count), max(created_at) from beyond having sum(count) > 1`;

/** Deletes the deliveries of channel $1 that will never be sent. A cancelled reminder may come back for a week. */
export const PRUNE = `delete from deliveries where id = any(array(
  select deliveries.id from notification_channels as channel join deliveries on channel_id = channel.id
  where channel.id = $1 and not (${IS_WANTED} and (deliveries.created_at > now() - interval '7 days' or ${IS_CURRENT}))
  limit 10000))`;

/** Notes a failed attempt at deliveries $2. The other deliveries of channel $1 have had to wait for it. */
export const NOTE_FAILURE = `update deliveries
  set attempts = attempts + (id = any($2))::int, failing_since = coalesce(failing_since, now())
  where id = any($2::uuid[] || array(select id from deliveries where channel_id = $1 and failing_since is null limit 10000))`;

/** Deletes the deliveries of channel $1 that have failed for $2 hours. */
export const GIVE_UP = `delete from deliveries where id = any(array(
  select id from deliveries where channel_id = $1 and failing_since < now() - make_interval(hours => $2) limit 10000))`;

/** The deliveries of channel $1 that only waited for another's failure start afresh. */
export const FORGET_FAILURE = `update deliveries set failing_since = null
  where channel_id = $1 and attempts = 0 and failing_since is not null`;

const hasJob = (prefix: string): string =>
  `exists (select from graphile_worker.jobs where key = '${prefix}' || channel.id and attempts < max_attempts)`;

/** Queues a job for each channel that has deliveries but no job, as after a restore. */
export const QUEUE_MISSING = `select from (
    select id, user_id, type from notification_channels as channel
    where id = any(array(select distinct channel_id from deliveries))
      and not ${hasJob(NOW_KEY_PREFIX)} and not ${hasJob(LATER_KEY_PREFIX)} for update skip locked
  ) as missing, graphile_worker.add_job('delivery', json_build_object('channelId', id, 'userId', user_id),
    job_key => '${NOW_KEY_PREFIX}' || id,
    flags => array['${RECEIVER_FLAG}' || id, '${USER_FLAG}' || case type when 'MAIL' then '${MAIL_SLOTS}' else user_id::text end]) as job`;
