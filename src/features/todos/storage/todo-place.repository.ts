import { sql } from 'kysely';
import type { Database, Queries } from '../../../platform/database/database.ts';
import { oneOf } from '../../../platform/database/expressions.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import { seesList } from '../../lists/storage/access.sql.ts';
import type { ListEntity } from '../../lists/storage/list.entity.ts';
import type { SectionEntity } from '../../lists/storage/section.entity.ts';
import type { Place, Todo } from '../model/todo.ts';
import type { TodoEntity } from './todo.entity.ts';
import { selectTodo, toTodo } from './todo.record.ts';
import { LAST_POSITION, NEXT_SERIAL } from './todo.sql.ts';
import { heldBy } from './todo-tree.sql.ts';

/** Which siblings to read, nearest first. `before: null` reads from the end. */
export type Side = { readonly after: string } | { readonly from: string } | { readonly before: string | null };

/** Reads positions and counts of todos. The caller must have locked the feed of a user who can see those todos. */
export class TodoPlaceRepository {
  readonly #db: Queries<typeof TodoEntity | typeof SectionEntity | typeof ListEntity>;
  readonly #todo: ReturnType<typeof selectTodo>;

  constructor(database: Database) {
    this.#db = database.queries();
    this.#todo = selectTodo(database);
  }

  /** Returns the list id of each of these sections that the user can see, by the section's id. */
  async listsOfSections(tx: Transaction, userId: string, ids: readonly string[]): Promise<Map<string, string>> {
    const sections = await this.#db(tx)
      .selectFrom('sections')
      .innerJoin('lists', 'lists.id', 'sections.list_id')
      .select(['sections.id', 'sections.list_id'])
      .where('sections.id', '=', oneOf(ids))
      .where(seesList(userId))
      .execute();
    return new Map(sections.map(({ id, list_id }) => [id, list_id]));
  }

  async siblings(
    tx: Transaction,
    ownerId: string,
    place: Place,
    side: Side,
    limit: number,
    exceptIds: readonly string[] = [],
  ): Promise<Todo[]> {
    const direction = 'before' in side ? 'desc' : 'asc';
    let siblings = this.#db(tx)
      .selectFrom('todos')
      .where(heldBy(place.parentId ?? place.listId ?? ownerId))
      .where('deleted_at', 'is', null);
    if ('after' in side) siblings = siblings.where('position', '>', side.after);
    else if ('from' in side) siblings = siblings.where('position', '>=', side.from);
    else if (side.before) siblings = siblings.where('position', '<', side.before);
    if (exceptIds.length > 0) siblings = siblings.where((eb) => eb.not(eb('id', '=', oneOf(exceptIds))));
    const nearest = siblings.orderBy('position', direction).orderBy('created_seq', direction).limit(limit);
    return (await nearest.select(this.#todo).execute()).map(toTodo);
  }

  async lastPosition(tx: Transaction): Promise<string> {
    return (await this.#db(tx).selectNoFrom(sql.raw<string>(LAST_POSITION).as('key')).executeTakeFirstOrThrow()).key;
  }

  /** Reserves `count` rising positions that sort after all others. */
  async lastPositions(tx: Transaction, count: number): Promise<string[]> {
    const drawn = await this.#db(tx)
      .selectFrom(sql`generate_series(1, ${count}::int)`.as('each'))
      .select(sql.raw<string>(LAST_POSITION).as('key'))
      .execute();
    return drawn.map(({ key }) => key);
  }

  /** Reserves `count` rising values of `created_seq`. */
  async drawSerials(tx: Transaction, count: number): Promise<number[]> {
    const drawn = await this.#db(tx)
      .selectFrom(sql`generate_series(1, ${count}::int)`.as('each'))
      .select(sql.raw<number>(NEXT_SERIAL).as('serial'))
      .execute();
    return drawn.map(({ serial }) => serial);
  }

  /** Counts a list's live todos. */
  async countIn(tx: Transaction, listId: string): Promise<number> {
    const live = this.#db(tx).selectFrom('todos').where('list_id', '=', listId).where('deleted_at', 'is', null);
    return (await live.select(({ fn }) => fn.countAll<number>().as('count')).executeTakeFirstOrThrow()).count;
  }
}
