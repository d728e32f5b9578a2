import { type AliasedExpression, sql } from 'kysely';
import { jsonObjectFrom } from 'kysely/helpers/postgres';
import type { Database } from '../../../platform/database/database.ts';
import type { ItemSource } from '../../feed/storage/item-source.sql.ts';
import type { ListRole } from '../model/access.ts';
import type { TodoList } from '../model/list.ts';
import type { UserId } from './access.sql.ts';
import { placementIn, roleInList } from './access.sql.ts';
import { ListEntity } from './list.entity.ts';

/** Selects a TodoList, with this user's role and placement. */
export function selectList(
  database: Database,
  userId: UserId,
): { [Name in keyof TodoList]: AliasedExpression<TodoList[Name], Name> }[keyof TodoList][] {
  return [
    ...database.recordOf(ListEntity, 'changeSeq', 'position', 'archived'),
    sql<ListRole>`${roleInList(userId)}`.as('role'),
    placementIn(userId, 'position').as('position'),
    placementIn(userId, 'archived').as('archived'),
    sql<number>`(select count(*) from sections where sections.list_id = lists.id)`.as('sectionCount'),
  ];
}

declare module '../../feed/model/item-kinds.ts' {
  interface ItemKinds {
    readonly list: TodoList;
  }
}

export function listsOnFeed(database: Database): ItemSource<'list'> {
  const db = database.queries<typeof ListEntity>();
  return {
    kind: 'list',
    table: ListEntity.meta.tableName,
    select: (id, userId) =>
      jsonObjectFrom(db().selectFrom('lists').select(selectList(database, userId)).where('id', '=', id)),
    fromJson(json) {
      const list = json as TodoList;
      // PostgreSQL formats times differently in JSON.
      const [createdAt, updatedAt] = [new Date(list.createdAt).toISOString(), new Date(list.updatedAt).toISOString()];
      return { ...list, createdAt, updatedAt, restoredAt: list.restoredAt && new Date(list.restoredAt).toISOString() };
    },
  };
}
