import { insertEvents } from '../../feed/storage/event.sql.ts';
import { THIS_RUN } from '../../feed/storage/feed.sql.ts';

export const NEXT_SERIAL = `nextval('todo_positions')`;

function positionOf(serial: string): string {
  return `('l' || lpad(${serial}::text, 12, '0'))`;
}

/** A fractional-indexing key that sorts after every key given so far, so that a new todo need not read its siblings. */
export const LAST_POSITION = positionOf(NEXT_SERIAL);

/**
 * Moves the sequence past all stored positions and `created_seq` values after a restore, because a backup does not
 * include sequences. The highest position may have letters in place of digits. It is rounded up to a number, by keeping
 * its leading digits and filling the rest with nines, so that the next position sorts after it.
 */
export const ADVANCE_POSITIONS = `select setval('todo_positions', (
  select greatest(1, max(created_seq), rpad(substring(max(position) from '^l(\\d{0,12})'), 12, '9')::bigint) from todos))`;

// The single-statement insert skips a todo whose list has more live todos than this. Counting a longer list would delay
// the other writes that share the statement.
const SHORT_LIST = 1000;

/**
 * Returns the CTE `raised`. It raises the change counter of each owner in $4 by the matching number in $5, and returns
 * the counter's old value as `base`. The owner's row stays locked until the commit, so counter values become visible in
 * order, and a reader of the change feed misses none.
 *
 * An owner is skipped if:
 * - another transaction has locked the owner's row;
 * - the owner's feed needs a new epoch (`feed_run` is not this run of the database);
 * - the statement runs alone, and the owner is a bot or has a listener, which only a transaction deals with;
 * - the SQL condition `ownerPasses` is false;
 * - the counter has changed since this statement's snapshot. The statement cannot see that write, which may have
 *   added a member to a list.
 *
 * $2 is the `lock_timeout` for any other wait. Two parts exist for the planner:
 * - `(select $4…)` and `(select $5…)` hide the arrays' lengths. Otherwise PostgreSQL would plan every execution anew.
 * - The update finds the locked row by `ctid`. With the id, PostgreSQL would scan all of a small `users` table.
 */
function raised(ownerPasses = 'true'): string {
  return `
  with raised as (
    update users set change_counter = change_counter + total
    from unnest((select $4::uuid[]), (select $5::int[])) as owners (owner_id, total), lateral (
      select ctid from users
      where id = owner_id and feed_run = ${THIS_RUN} and ${ownerPasses}
        and (not $3 or not has_listener and maker_id is null)
        and change_counter = (select change_counter from users as seen where seen.id = owner_id)
      for no key update skip locked
    ) as locked
    where users.ctid = locked.ctid and (select set_config('lock_timeout', $2, true)) is not null
    returning owner_id, change_counter - total as base
  )`;
}

const STORE_EVENTS = `stored_events as (${insertEvents('$6')} where todo_id in (select id from written)) select * from written`;

/**
 * Builds the insert and the update for todos. A new column needs no change here. Both statements return the `id` and
 * `position` of each todo that was written.
 *
 * - $1: the todos, as JSON rows with distinct ids. `change_seq` must number each owner's rows from 1.
 * - $2, $4, $5: see `raised`.
 * - $3: true if the statement runs alone, with no transaction that has checked the write. In that case, both skip a
 *   todo in a shared list, and `insert` also skips a todo if its list is another user's or has over `SHORT_LIST` live
 *   todos, or if the owner might exceed the quota.
 * - $6: events, as JSON. Each is stored if its todo is written.
 * - $7 (`insert` only): the quota of todos per owner.
 */
export function writeStatements(
  columns: readonly string[],
  otherTables: readonly string[],
): { insert: string; update: string } {
  const quoted = columns.map((column) => `"${column}"`);
  const changeable = quoted.filter((column) => !['"id"', '"created_at"'].includes(column));
  const place = `coalesce(nullif(position, ''), ${positionOf('serial')})`;
  const rows = 'json_populate_recordset(null::todos, $1)';
  // The insert looks up `base` in a JSON object. With a join, the insert's conditions would make PostgreSQL expect only
  // one row, and so scan all owners for each row.
  const base = '((select jsonb_object_agg(owner_id, base) from raised) ->> owner_id::text)::bigint';
  const isPrivate = (row: string): string =>
    `(select true from members where members.list_id = ${row}.list_id limit 1) is null`;
  return {
    // Ids are unique across types, so the insert skips an id that one of `otherTables` has. Rows are inserted in id
    // order, so that two owners who insert the same ids cannot deadlock.
    insert: `${raised('(not $3 or change_counter - quota_credit + total <= $7)')}, written as (
    insert into todos (created_seq, change_seq, ${quoted})
    select coalesce(created_seq, serial), base + change_seq, ${quoted.map((column) => (column === '"position"' ? place : column))}
    from (select *, ${NEXT_SERIAL} as serial, ${base} as base from ${rows}) as incoming
    where base is not null and ${otherTables.map((table) => `(select true from ${table} where id = incoming.id) is null`).join(' and ')}
      and (list_id is null or not $3 or (
        (select owner_id from lists where lists.id = list_id) = owner_id and ${isPrivate('incoming')} and not exists (
          select from todos where todos.list_id = incoming.list_id and deleted_at is null offset ${SHORT_LIST})))
    order by id
    on conflict (id) do nothing
    returning id, position), ${STORE_EVENTS}`,

    // The lateral subquery looks up each row by id. A join that was planned for a small table would scan all todos.
    update: `${raised()}, written as (
    update todos set change_seq = base + incoming.change_seq, ${changeable.map((column) => `${column} = incoming.${column}`)}
    from ${rows} as incoming join raised using (owner_id),
      lateral (select ctid from todos where id = incoming.id limit 1) as stored
    where todos.ctid = stored.ctid and todos.version = incoming.version - 1
      and (not $3 or todos.owner_id = incoming.owner_id and (todos.list_id is null or ${isPrivate('todos')}))
    returning todos.id, todos.position), ${STORE_EVENTS}`,
  };
}
