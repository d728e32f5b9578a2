import { sql } from 'kysely';
import { groupBy } from '../../../core/pacing/batches.ts';
import type { Database, Queries } from '../../../platform/database/database.ts';
import { oneOf } from '../../../platform/database/expressions.ts';
import { mergeQuery } from '../../../platform/database/merge-query.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import type { Section } from '../model/section.ts';
import { seesList, WANTED_USER } from './access.sql.ts';
import type { ListEntity } from './list.entity.ts';
import type { SectionEntity } from './section.entity.ts';

// A full list's sections are about as long as ten todos.
const ROW_WEIGHT = 10;

export class SectionRepository {
  readonly #db: Queries<typeof SectionEntity | typeof ListEntity>;
  /** Returns a list's sections in order, or none if the user is not a member. Concurrent calls share one statement. */
  readonly ofList: (wanted: { userId: string; listId: string }) => Promise<Section[]>;

  constructor(database: Database) {
    this.#db = database.queries();
    // The subquery's order keeps it separate, so that each list is looked up in the index.
    this.ofList = mergeQuery(
      database,
      { userId: 'uuid', listId: 'uuid' },
      (wanted) =>
        this.#db()
          .selectFrom(wanted)
          .innerJoin('lists', 'lists.id', 'wanted.listId')
          .crossJoinLateral(({ selectFrom }) =>
            selectFrom('sections')
              .select(['sections.id', 'sections.name', 'sections.position'])
              .whereRef('list_id', '=', 'lists.id')
              .orderBy('sections.position')
              .as('section'),
          )
          .where(seesList(WANTED_USER))
          .select(['wanted.call', 'section.id', 'section.name'])
          .orderBy('section.position'),
      { rowWeight: ROW_WEIGHT },
    );
  }

  /** Returns the sections in order, by their list's id. A list that has none is left out. */
  async ofLists(tx: Transaction, listIds: readonly string[]): Promise<Map<string, Section[]>> {
    const sections = this.#db(tx).selectFrom('sections').select(['id', 'name', 'list_id']);
    const rows = await sections.where('list_id', '=', oneOf(listIds)).orderBy('position').execute();
    const groups = [...groupBy(rows, (row) => row.list_id)];
    return new Map(groups.map(([listId, own]) => [listId, own.map(({ id, name }) => ({ id, name }))]));
  }

  async listIdOf(tx: Transaction, id: string): Promise<string | undefined> {
    return (await this.#db(tx).selectFrom('sections').select('list_id').where('id', '=', id).executeTakeFirst())
      ?.list_id;
  }

  /** Stores sections from the index `first` on. Skips those whose id another section has, and returns the stored ids. */
  async insert(tx: Transaction, listId: string, sections: readonly Section[], first: number): Promise<string[]> {
    const stored = await this.#db(tx)
      .insertInto('sections')
      .values(sections.map(({ id, name }, index) => ({ id, name, list_id: listId, position: first + index })))
      .onConflict((conflict) => conflict.column('id').doNothing())
      .returning('id')
      .execute();
    return stored.map(({ id }) => id);
  }

  async rename(tx: Transaction, id: string, name: string): Promise<void> {
    await this.#db(tx).updateTable('sections').set({ name }).where('id', '=', id).execute();
  }

  /** Numbers all of a list's sections from 0, in this order. */
  async renumber(tx: Transaction, listId: string, sections: readonly Section[]): Promise<void> {
    const position = sql<number>`array_position(${sections.map(({ id }) => id)}::uuid[], id) - 1`;
    const ofList = this.#db(tx).updateTable('sections').where('list_id', '=', listId);
    await ofList.set({ position }).where('position', '!=', position).execute();
  }

  async delete(tx: Transaction, id: string): Promise<void> {
    await this.#db(tx).deleteFrom('sections').where('id', '=', id).execute();
  }
}
