import type { Database, Queries } from '../../../platform/database/database.ts';
import { oneOf } from '../../../platform/database/expressions.ts';
import { gatheredRead } from '../../../platform/database/gathered-read.ts';
import { seesList } from '../../lists/storage/access.sql.ts';
import type { FilterEntities } from './todo-filter.sql.ts';

/** Counts the todos of lists that are live and not completed. One statement serves all the lists of a reply. */
export class OpenCountRepository {
  readonly #db: Queries<FilterEntities>;
  readonly #counts: (userId: string, listId: string) => Promise<Map<string, number | null>>;

  constructor(database: Database) {
    this.#db = database.queries();
    this.#counts = gatheredRead(database, (userId, listIds) => this.#read(userId, listIds));
  }

  /** Returns 0 for a list that the user cannot see, such as one that was just deleted. */
  async of(userId: string, listId: string): Promise<number> {
    return (await this.#counts(userId, listId)).get(listId) ?? 0;
  }

  async #read(userId: string, listIds: readonly string[]): Promise<Map<string, number | null>> {
    const rows = await this.#db()
      .selectFrom('lists')
      .where('id', '=', oneOf(listIds))
      .where(seesList(userId))
      .select(({ selectFrom, fn, ref }) => [
        'id',
        selectFrom('todos')
          .where('list_id', '=', ref('lists.id'))
          .where('deleted_at', 'is', null)
          .where('completed_at', 'is', null)
          .select(fn.countAll<number>().as('count'))
          .as('count'),
      ])
      .execute();
    return new Map(rows.map(({ id, count }) => [id, count]));
  }
}
