import { type Expression, type SqlBool, sql } from 'kysely';

// Triggers that reject an invalid tree. The feed lock prevents two concurrent writes that each pass the checks, but
// together break a tree.
//
// The triggers run for each row, so each query is written to match only one index. `num_nulls(…) > 0` means `is null`,
// and `is not distinct from` means `=`, but these forms match no index. Otherwise, without statistics, PostgreSQL would
// assume that the indexes of live todos are nearly empty, and would scan a whole index for each row.
//
// Keep CHECK_PARENT and CHECK_CHILDREN as separate queries. In one combined condition, a row's values could
// short-circuit a part of it, and PostgreSQL would then plan the condition anew for every row.

const REFUSE = `raise check_violation
  using message = 'a todo violates its tree: a live subtask needs a live parent in its list, within 5 levels'`;

const CHECK_PARENT = `
  if new.deleted_at is null and new.parent_id is not null then
    perform from todos as parent
    left join todos as second on second.id = parent.parent_id
    left join todos as third on third.id = second.parent_id
    left join todos as fourth on fourth.id = third.parent_id
    where parent.id = new.parent_id and num_nulls(parent.deleted_at) > 0
      and parent.owner_id is not distinct from new.owner_id
      and parent.list_id is not distinct from new.list_id and fourth.parent_id is null;
    if not found then ${REFUSE}; end if;
  end if`;

// `limit 1` makes one plan equally cheap for every todo, even if some trees are large, so PostgreSQL can reuse it.
// `order by` makes that plan use the index todos_by_parent.
const CHECK_CHILDREN = `
  perform from todos as child
  where child.parent_id = new.id and num_nulls(child.deleted_at) > 0
    and (new.deleted_at is not null or child.list_id is distinct from new.list_id)
  order by child.created_at limit 1;
  if found then ${REFUSE}; end if`;

export const CHECK_INSERTED = `${CHECK_PARENT}; return null`;

export const CHECK_UPDATED = `${CHECK_PARENT}; ${CHECK_CHILDREN}; return null`;

/**
 * True for the todos directly in `holder`, in the form that matches the index todos_among_siblings. `holder` is the id
 * of a parent or, for top-level todos, of a list or of an inbox's owner.
 */
export function heldBy(holder: string | Expression<string>): Expression<SqlBool> {
  return sql`coalesce(todos.parent_id, todos.list_id, todos.owner_id) = ${holder}`;
}
