// `folded_tags` holds each of a todo's `tags` after `foldTag`, in the same order. It is null if folding changes no tag.

/**
 * Counts the tags of the live todos that user $1 can see, and returns the $2 most used. A todo may have two spellings of
 * one tag, and `repeats` marks the later ones so that the todo counts once.
 */
export const MOST_USED = `
  with visible as (
    select tags, folded_tags, status from todos where owner_id = $1 and deleted_at is null
    union all
    select tags, folded_tags, status from members join todos using (list_id) where user_id = $1 and deleted_at is null
  ), uses as (
    select status, unnest(tags) as name, unnest(folded_tags) as folded, unnest(
      case when folded_tags is not null and cardinality(folded_tags) > 1 then array(
        select array_position(folded_tags, key) < nth from unnest(folded_tags) with ordinality as each (key, nth))
      end) as repeats
    from visible where cardinality(tags) > 0
  ), spellings as (
    select name, coalesce(folded, name) as key, count(*) as total, count(*) filter (where status <> 'COMPLETED') as open
    from uses where repeats is not true group by 1, 2
  )
  select (array_agg(name order by total desc, name collate "C"))[1] as name,
    sum(total)::int as count, sum(open)::int as "openCount"
  from spellings group by key order by 2 desc, key collate "C" limit $2`;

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
