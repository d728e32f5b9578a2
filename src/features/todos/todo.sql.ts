import { THIS_RUN } from '../feed/feed.sql.ts';

export const NEXT_SERIAL = `nextval('todo_positions')`;

function positionOf(serial: string): string {
  return `('l' || lpad(${serial}::text, 12, '0'))`;
}

/** A key of fractional-indexing that sorts after all that were ever given, so that a new todo need not read its siblings. */
export const LAST_POSITION = positionOf(NEXT_SERIAL);

/** A backup holds no sequence. A key between two of its values may have letters for digits. */
export const ADVANCE_POSITIONS = `select setval('todo_positions', (
  select greatest(1, max(created_seq), rpad(substring(max(position) from '^l(\\d{0,12})'), 12, '9')::bigint) from todos))`;

/** The database's own word on trees. The feed's lock keeps two writes from each passing it. */
export const CHECK_TREE = `
  if new.deleted_at is null and new.parent_id is not null and not exists (
    select from todos as parent
    left join todos as second on second.id = parent.parent_id
    left join todos as third on third.id = second.parent_id
    left join todos as fourth on fourth.id = third.parent_id
    where parent.id = new.parent_id and parent.deleted_at is null and parent.owner_id = new.owner_id
      and parent.list_id is not distinct from new.list_id and fourth.parent_id is null
  ) or tg_op = 'UPDATE' and exists (
    select from todos as child
    where child.parent_id = new.id and child.deleted_at is null
      and (new.deleted_at is not null or child.list_id is distinct from new.list_id)
  ) then
    raise check_violation using message = 'a todo violates its tree: a live subtask needs a live parent in its list, within 5 levels';
  end if;
  return null`;

// Counting a longer list would hold up the other writes of a shared statement.
const SHORT_LIST = 1000;

/**
 * Gives each todo in $1 the next value of its owner's change counter, as `seq`. The owner's row stays
 * locked until the commit, so values become visible in order and a reader of the feed can miss none.
 * An owner is left out who is locked, needs a new epoch, or has had a write that this statement cannot see, such as
 * a member's joining. $2 bounds any other wait.
 */
function numbered(ownerPasses = 'true'): string {
  return `
  with incoming as (
    select * from json_populate_recordset(null::todos, $1) with ordinality
    where (select set_config('lock_timeout', $2, true)) is not null
  ), locked as materialized (
    select id, total
    from (select owner_id, count(*) as total from incoming group by owner_id) as owners,
    lateral (
      select id from users
      where id = owner_id and feed_run = ${THIS_RUN} and ${ownerPasses}
        and change_counter = (select change_counter from users as seen where seen.id = owner_id)
      for no key update skip locked
    ) as owner
  ), raised as (
    update users set change_counter = change_counter + total from locked where users.id = locked.id
    returning users.id as owner_id, change_counter - total as base
  ), numbered as (
    select incoming.*, ordinality::int as call, base + row_number() over (partition by owner_id order by ordinality) as seq
    from incoming join raised using (owner_id)
  )`;
}

/**
 * Both take todos as JSON rows in $1, and return the `call` and `position` of each that was written. They name no
 * column of content. $3 is true where no transaction has judged the write. It must then be private and, for `insert`,
 * far from filling its list, and within the quota in $4.
 */
export function writeStatements(
  columns: readonly string[],
  otherTables: readonly string[],
): { insert: string; update: string } {
  const quoted = columns.map((column) => `"${column}"`);
  const changeable = quoted.filter((column) => !['"id"', '"created_at"'].includes(column));
  const isPrivate = (row: string): string =>
    `(select true from members where members.list_id = ${row}.list_id limit 1) is null`;
  return {
    // Ids are unique across types. Inserting in the order of ids keeps two owners from deadlocking on them.
    insert: `${numbered('(not $3 or change_counter - quota_credit + total <= $4)')}, placed as materialized (
      select *, coalesce(nullif(position, ''), ${positionOf('serial')}) as place
      from (select *, ${NEXT_SERIAL} as serial from (select * from numbered order by call) as ordered) as counted
    ), inserted as (
      insert into todos (created_seq, change_seq, ${quoted})
      select coalesce(created_seq, serial), seq, ${quoted.map((column) => (column === '"position"' ? 'place' : column))} from placed
      where ${otherTables.map((table) => `(select true from ${table} where id = placed.id) is null`).join(' and ')}
        and (list_id is null or not $3 or (
          (select owner_id from lists where lists.id = list_id) = owner_id and ${isPrivate('placed')} and not exists (
            select from todos where todos.list_id = placed.list_id and deleted_at is null offset ${SHORT_LIST})))
      order by id
      on conflict (id) do nothing
      returning owner_id, change_seq as seq
    )
    select call, place as position from placed join inserted using (owner_id, seq)`,

    update: `${numbered()}
    update todos set change_seq = seq, ${changeable.map((column) => `${column} = numbered.${column}`)}
    from numbered
    where todos.id = numbered.id and todos.version = numbered.version - 1
      and (not $3 or todos.owner_id = numbered.owner_id and (todos.list_id is null or ${isPrivate('todos')}))
    returning call, todos.position`,
  };
}
