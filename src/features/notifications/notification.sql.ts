import { isListVisible, isTodoVisible } from '../lists/storage/membership.sql.ts';

/** True for a row of `notifications` whose user can see its list, and its todo. */
export const IS_VISIBLE = `(
  (notifications.list_id is null or ${isListVisible('notifications.list_id', 'notifications.user_id')})
  and (notifications.todo_id is null or ${isTodoVisible('notifications.todo_id', 'notifications.user_id')}))`;

/**
 * Stores the drafts in the JSON array $1, and returns the new rows. It skips a draft whose user is disabled, gone or
 * a bot, cannot see its subject, or has its key already.
 *
 * Ranks begin at the clock's microseconds, so that a rank is not used again after its row is deleted, or after a
 * restore. The users' feeds must be locked, which makes the order of ranks the order of commits.
 */
export const INSERT = `with drafts as (
    select * from rows from (json_to_recordset($1) as (
        "userId" uuid, key text, kind text, text text, "anonymousText" text, "actorId" uuid, "todoId" uuid, "listId" uuid))
      with ordinality as drafts (user_id, key, kind, text, anonymous_text, actor_id, todo_id, list_id, nth)
  ), recipients as materialized (
    select id as user_id, greatest(
        (extract(epoch from clock_timestamp()) * 1000000)::bigint,
        (select rank from notifications where user_id = users.id order by rank desc limit 1)) as base
    from users where id = any(array(select distinct user_id from drafts)) and not disabled and maker_id is null
  )
  insert into notifications (id, user_id, rank, key, kind, text, anonymous_text, actor_id, todo_id, list_id, created_at)
  select gen_random_uuid(), user_id, base + row_number() over (partition by user_id order by nth), key, kind, text,
    anonymous_text, (select id from users where users.id = actor_id for key share), todo_id, list_id, $2
  from drafts as notifications join recipients using (user_id)
  where ${IS_VISIBLE}
  on conflict (key, user_id) do nothing
  returning id, user_id as "userId", rank, key, kind, text, actor_id as "actorId", todo_id as "todoId",
    list_id as "listId", created_at as "createdAt", read_at as "readAt"`;

/**
 * Deletes all but the latest $2 notifications of each of the users $1. A locked row is being erased with its todo, and
 * waiting for it could deadlock.
 */
export const TRIM = `delete from notifications where id = any(array(
  select old.id from unnest($1::uuid[]) as trimmed (user_id), lateral (
    select id from notifications where user_id = trimmed.user_id and rank <= (
      select rank from notifications where user_id = trimmed.user_id order by rank desc offset $2 limit 1)
    for update skip locked) as old))`;
