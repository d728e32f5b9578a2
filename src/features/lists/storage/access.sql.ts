import type { InferKyselyDB } from '@mikro-orm/postgresql';
import { type Expression, expressionBuilder, type RawBuilder, type SqlBool, sql } from 'kysely';
import { anyOf } from '../../../platform/database/expressions.ts';
import type { ListRole } from '../model/access.ts';
import type { Placement } from '../model/list-order.ts';
import type { ListEntity } from './list.entity.ts';
import type { MemberEntity } from './member.entity.ts';

// Read permissions, as parts of typed queries. Each read checks permission in its own statement, so a user who is
// removed from a list loses access at once.

export type UserId = string | Expression<string>;

/** The argument `userId` of a merged query. */
export const WANTED_USER: UserId = sql.ref('wanted.userId');

const eb = expressionBuilder<InferKyselyDB<typeof ListEntity | typeof MemberEntity>, 'lists'>();

function roleAt(userId: UserId, owner: string, list: string): Expression<ListRole | null> {
  const asGuest = eb
    .selectFrom('members as guest')
    .select('guest.role')
    .where('guest.list_id', '=', sql.ref<string>(list))
    .where('guest.user_id', '=', userId);
  return sql`case when ${sql.ref(owner)} = ${userId} then 'OWNER' else ${asGuest} end`;
}

/** The user's role in a row of `lists`. Null if the user cannot see it. */
export function roleInList(userId: UserId): Expression<ListRole | null> {
  return roleAt(userId, 'lists.owner_id', 'lists.id');
}

/** A column of the user's own placement, for a row of `lists` that the user can see. */
export function placementIn<Column extends keyof Placement>(
  userId: UserId,
  column: Column,
): RawBuilder<Placement[Column]> {
  const asGuest = eb
    .selectFrom('members as guest')
    .select(sql.ref(`guest.${column}`).as(column))
    .whereRef('guest.list_id', '=', 'lists.id')
    .where('guest.user_id', '=', userId);
  return sql`case when lists.owner_id = ${userId} then ${sql.ref(`lists.${column}`)} else ${asGuest} end`;
}

/** True for a row of `lists` that the user can see. */
export function seesList(userId: UserId): Expression<SqlBool> {
  return eb(roleInList(userId), 'is not', null);
}

/** True for a row of `todos` that the user can see. */
export function seesTodo(userId: UserId): Expression<SqlBool> {
  return eb(roleAt(userId, 'todos.owner_id', 'todos.list_id'), 'is not', null);
}

/** The ids of all the lists that the user can see, for the right side of `=`. */
export function listIdsOf(userId: UserId): RawBuilder<string> {
  return anyOf(
    eb.selectFrom('lists as owned').select('owned.id').where('owned.owner_id', '=', userId),
    eb.selectFrom('members as joined').select('joined.list_id as id').where('joined.user_id', '=', userId),
  );
}
