// `folded_tags` holds each of a todo's `tags` after `foldTag`, in the same order. It is null if folding changes no tag.

const SHARED_LISTS = 'any(array(select list_id from members where user_id = $1))';
const THEIR_OWNERS = `any(array(select distinct owner_id from lists where id = ${SHARED_LISTS}))`;
const LIVE = 'select tags, folded_tags, completed_at from todos where deleted_at is null';

/**
 * Counts the tags of the live todos that user $1 can see, and returns the $2 most used. The few todos with `folded_tags` are
 * counted apart, from their own index: one of them may have two spellings of a tag, and must count once.
 */
export const MOST_USED = `
  with plain as (
    ${LIVE} and folded_tags is null and owner_id = $1
    union all ${LIVE} and folded_tags is null and list_id = ${SHARED_LISTS}
  ), folded as (
    ${LIVE} and folded_tags is not null and owner_id = $1
    union all ${LIVE} and folded_tags is not null and list_id = ${SHARED_LISTS} and owner_id = ${THEIR_OWNERS}
  ), spellings as (
    select name, name as key, count(*) as total, count(completed_at) as completed
    from (select unnest(tags) as name, completed_at from plain) as uses group by name
    union all
    select name, key, count(*), count(completed_at)
    from folded, unnest(tags, folded_tags) with ordinality as uses (name, key, place)
    where place = array_position(folded_tags, key) group by name, key
  ), totals as (
    select name, key, sum(total) as total, sum(completed) as completed from spellings group by name, key
  )
  select (array_agg(name order by total desc, name collate "C"))[1] as name,
    sum(total)::int as count, sum(total - completed)::int as "openCount"
  from totals group by key order by 2 desc, key collate "C" limit $2`;

/**
 * Changes a tag on the todos with the ids $1, and numbers them in their owner's feed from $2 + 1. $3 is the time.
 *
 * Each tag whose folded form is in $4 becomes $5, whose folded form is $6. Of those that are then equal, the first keeps
 * its place. If $5 is null, they are all removed.
 */
export const CHANGE_TAG = `
  update todos set change_seq = $2::bigint + batch.nth, version = version + 1, untouched = false,
    updated_at = greatest(updated_at, $3::timestamptz),
    (tags, folded_tags) = (
      select coalesce(array_agg(name order by place), '{}'),
        nullif(array_agg(key order by place), array_agg(name order by place))
      from (
        select case when key = any($4::text[]) then $5::text else name end as name,
          case when key = any($4::text[]) then $6::text else key end as key, min(place) as place
        from unnest(tags, coalesce(folded_tags, tags)) with ordinality as stored (name, key, place)
        group by 1, 2
      ) as changed
      where name is not null)
  from unnest($1::uuid[]) with ordinality as batch (id, nth)
  where todos.id = batch.id`;
