import { type AliasedRawBuilder, sql } from 'kysely';
import type { Database, Queries } from '../../../platform/database/database.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import type { Placement } from '../model/list-order.ts';
import type { ListEntity } from './list.entity.ts';
import type { MemberEntity } from './member.entity.ts';

/** A list's id, with the position and archive flag that one member has given the list. */
export interface PlacedList extends Placement {
  readonly id: string;
}

/** Writes a user's own placements of lists. The caller must have locked that user's feed. */
export class PlacementRepository {
  readonly #db: Queries<typeof ListEntity | typeof MemberEntity>;

  constructor(database: Database) {
    this.#db = database.queries();
  }

  /** For lists that the user owns. They take the values of the owner's counter that end at `lastSeq`. */
  async updateOwned(tx: Transaction, lists: readonly PlacedList[], lastSeq: number): Promise<void> {
    await this.#db(tx)
      .updateTable('lists')
      .from(rowsOf(lists))
      .set((eb) => ({
        position: eb.ref('placed.position'),
        archived: eb.ref('placed.archived'),
        change_seq: eb('placed.nth', '+', lastSeq - lists.length),
      }))
      .whereRef('lists.id', '=', 'placed.id')
      .execute();
  }

  /** For lists in which the user is a guest. */
  async updateJoined(tx: Transaction, userId: string, lists: readonly PlacedList[]): Promise<void> {
    await this.#db(tx)
      .updateTable('members')
      .from(rowsOf(lists))
      .set(({ ref }) => ({ position: ref('placed.position'), archived: ref('placed.archived') }))
      .whereRef('members.list_id', '=', 'placed.id')
      .where('members.user_id', '=', userId)
      .execute();
  }
}

function rowsOf(lists: readonly PlacedList[]): AliasedRawBuilder<PlacedList & { nth: number }, 'placed'> {
  const [ids, positions, archived] = (['id', 'position', 'archived'] as const).map((key) =>
    lists.map((list) => list[key]),
  );
  const rows = sql<
    PlacedList & { nth: number }
  >`unnest(${ids}::uuid[], ${positions}::text[], ${archived}::boolean[]) with ordinality`;
  return rows.as<'placed'>(sql`placed (id, position, archived, nth)`);
}
