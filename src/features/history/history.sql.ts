import type { InferKyselyDB } from '@mikro-orm/postgresql';
import { type Expression, expressionBuilder, type RawBuilder, sql } from 'kysely';
import { allOf } from '../../platform/database/expressions.ts';
import type { EventEntity } from '../feed/storage/event.entity.ts';
import type { ListEntity } from '../lists/storage/list.entity.ts';
import type { MemberEntity } from '../lists/storage/member.entity.ts';
import type { FormerListEntity } from './former-list.entity.ts';

export type HistoryEntities = typeof EventEntity | typeof ListEntity | typeof MemberEntity | typeof FormerListEntity;

/** The ids of some places: lists, or users for their inboxes. */
type Places = RawBuilder<{ id: string }>;

const eb = expressionBuilder<InferKyselyDB<HistoryEntities>>();

/** The user's inbox, and the lists that the user owns or has deleted. */
export function placesOwnedBy(userId: string): Places {
  return allOf([
    sql<{ id: string }>`(select ${userId}::uuid as id)`,
    eb.selectFrom('lists').select('id').where('owner_id', '=', userId),
    eb.selectFrom('former_lists').select('id').where('owner_id', '=', userId),
  ]);
}

export function placesSeenBy(userId: string): Places {
  return allOf([placesOwnedBy(userId), eb.selectFrom('members').select('list_id as id').where('user_id', '=', userId)]);
}

/**
 * The id of the first event that the user may see in a place: that of the user's latest joining. It is 0 for whoever
 * made the list. The sweep deletes a joining only after all earlier events of its list, so it is then 0 too.
 */
export function firstEventFor(userId: string, placeId: Expression<string>): Expression<number> {
  const joined = eb
    .selectFrom('events as joined')
    .select('joined.id')
    .where('joined.member_id', '=', userId)
    .where('joined.kind', '=', 'MEMBER_JOINED')
    .where('joined.place_id', '=', placeId);
  return sql`coalesce(${joined.orderBy('joined.id', 'desc').limit(1)}, 0)`;
}
