import { THIS_RUN } from '../feed/feed.sql.ts';

/** A key of fractional-indexing that sorts after all that were ever given, so that a new todo need not read its siblings. */
export const LAST_POSITION = `('l' || lpad(nextval('todo_positions')::text, 12, '0'))`;

/** A backup holds no sequence. A key between two of its values may have letters for digits. */
export const ADVANCE_POSITIONS = `select setval('todo_positions', greatest(1, (
  select rpad(substring(max(position) from '^l(\\d{0,12})'), 12, '9')::bigint from todos)))`;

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
 * An owner whom another transaction has locked, or who needs a new epoch, is left out; $2 bounds any other wait.
 */
const NUMBERED = `
  with incoming as (
    select * from json_populate_recordset(null::todos, $1) with ordinality
    where (select set_config('lock_timeout', $2, true)) is not null
  ), locked as materialized (
    select id, total
    from (select owner_id, count(*) as total from incoming group by owner_id) as owners,
    lateral (select id from users where id = owner_id and feed_run = ${THIS_RUN} for no key update skip locked) as owner
  ), raised as (
    update users set change_counter = change_counter + total from locked where users.id = locked.id
    returning users.id as owner_id, change_counter - total as base
  ), numbered as (
    select incoming.*, ordinality::int as call, base + row_number() over (partition by owner_id order by ordinality) as seq
    from incoming join raised using (owner_id)
  )`;

/** Both take todos as JSON rows in $1, and return the `call` and `position` of each that was written. They name no column of content.
 * With $3, `insert` takes a todo into a list only if that is its owner's, and far from full. */
export function writeStatements(columns: readonly string[]): { insert: string; update: string } {
  const quoted = columns.map((column) => `"${column}"`);
  const changeable = quoted.filter((column) => !['"id"', '"owner_id"', '"created_at"'].includes(column));
  return {
    // Ids are unique across types. Inserting in the order of ids keeps two owners from deadlocking on them.
    insert: `${NUMBERED}, placed as materialized (
      select *, coalesce(nullif(position, ''), ${LAST_POSITION}) as place from (select * from numbered order by call) as ordered
    ), inserted as (
      insert into todos (created_seq, change_seq, ${quoted})
      select seq, seq, ${quoted.map((column) => (column === '"position"' ? 'place' : column))} from placed
      where (select true from users where users.id = placed.id) is null
        and (select true from lists where lists.id = placed.id) is null
        and (list_id is null or not $3 or (
          (select owner_id from lists where lists.id = list_id) = owner_id and not exists (
            select from todos where todos.list_id = placed.list_id and deleted_at is null offset ${SHORT_LIST})))
      order by id
      on conflict (id) do nothing
      returning owner_id, change_seq as seq
    )
    select call, place as position from placed join inserted using (owner_id, seq)`,

    update: `${NUMBERED}
    update todos set change_seq = seq, ${changeable.map((column) => `${column} = numbered.${column}`)}
    from numbered
    where todos.id = numbered.id and todos.owner_id = numbered.owner_id and todos.version = numbered.version - 1
    returning call, todos.position`,
  };
}
