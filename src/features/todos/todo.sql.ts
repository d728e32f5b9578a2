import { THIS_RUN } from '../feed/feed.sql.ts';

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

/** Both take todos as JSON rows in $1, and return the `call` of each that was written. They name no column of content. */
export function writeStatements(columns: readonly string[]): { insert: string; update: string } {
  const quoted = columns.map((column) => `"${column}"`);
  const changeable = quoted.filter((column) => !['"id"', '"owner_id"', '"created_at"'].includes(column));
  return {
    // Ids are unique across types. Inserting in the order of ids keeps two owners from deadlocking on them.
    insert: `${NUMBERED}, inserted as (
      insert into todos (created_seq, change_seq, ${quoted})
      select seq, seq, ${quoted} from numbered
      where (select true from users where users.id = numbered.id) is null
      order by id
      on conflict (id) do nothing
      returning owner_id, change_seq as seq
    )
    select call from numbered join inserted using (owner_id, seq)`,

    update: `${NUMBERED}
    update todos set change_seq = seq, ${changeable.map((column) => `${column} = numbered.${column}`)}
    from numbered
    where todos.id = numbered.id and todos.owner_id = numbered.owner_id and todos.version = numbered.version - 1
    returning call`,
  };
}
