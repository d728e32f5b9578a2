import type { InferKyselyDB } from '@mikro-orm/postgresql';
import { type SelectQueryBuilder, sql } from 'kysely';
import { digest } from '../../core/digest.ts';
import type { Database, Queries } from '../../platform/database/database.ts';
import { oneOf } from '../../platform/database/expressions.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { Todo } from '../todos/todo.ts';
import { ResourceEntity } from './resource.entity.ts';
import type { ClientText, Naming } from './resource.ts';
import { placeOf, plainNaming } from './resource.ts';

// Some of the nearest may be in the trash.
const NEIGHBOURS = 20;

function keyOf(uid: string | null): string {
  return uid === null ? '' : digest(uid);
}

/** It judges no access: the ids that it gives are looked up as the user's. */
export class ResourceRepository {
  readonly #database: Database;
  readonly #db: Queries<typeof ResourceEntity>;

  constructor(database: Database) {
    this.#database = database;
    this.#db = database.queries();
  }

  async namings(tx: Transaction | undefined, ids: readonly string[]): Promise<Map<string, Naming>> {
    if (ids.length === 0) return new Map();
    const rows = await this.#db(tx)
      .selectFrom('dav_resources')
      .select([
        'todo_id',
        'name',
        'uid',
        'carried_in as carriedIn',
        sql<number>`coalesce(octet_length(text), 0)`.as('bytes'),
      ])
      .where('todo_id', '=', oneOf(ids))
      .execute();
    return new Map(rows.map(({ todo_id, ...naming }) => [todo_id, naming]));
  }

  async texts(tx: Transaction | undefined, ids: readonly string[]): Promise<Map<string, ClientText>> {
    if (ids.length === 0) return new Map();
    const rows = await this.#db(tx)
      .selectFrom('dav_resources')
      .select(['todo_id', 'text', 'said', 'version', 'awaits_parent as awaitsParent'])
      .where('todo_id', '=', oneOf(ids))
      .execute();
    return new Map(
      rows.flatMap(({ todo_id, text, said, ...rest }) => (text && said ? [[todo_id, { text, said, ...rest }]] : [])),
    );
  }

  /** The todos that have been given one of these names, or UIDs, in one of these places. */
  async find(
    tx: Transaction | undefined,
    places: readonly string[],
    by: 'name' | 'uid',
    values: readonly string[],
  ): Promise<string[]> {
    const there = this.#db(tx).selectFrom('dav_resources').select('todo_id').where('place', '=', oneOf(places));
    const found =
      by === 'name' ? there.where('name', '=', oneOf(values)) : there.where('uid_key', '=', oneOf(values.map(keyOf)));
    return idsOf(await found.execute());
  }

  /** In the order that their texts give. */
  async awaiting(tx: Transaction, place: string, parent: string): Promise<string[]> {
    return idsOf(
      await this.#under(tx, place, parent).where('awaits_parent', '=', true).orderBy('sort_order').execute(),
    );
  }

  /** Those whose texts put them next after, or before, this number among their siblings. */
  async beside(
    tx: Transaction,
    place: string,
    parent: string | null,
    side: '>' | '<',
    order: number,
  ): Promise<string[]> {
    const beyond = this.#under(tx, place, parent).where('sort_order', side, order);
    return idsOf(
      await beyond
        .orderBy('sort_order', side === '>' ? 'asc' : 'desc')
        .limit(NEIGHBOURS)
        .execute(),
    );
  }

  /** Without `given`, a text that it has stays. */
  async put(
    tx: Transaction,
    todo: Todo,
    { name, uid, carriedIn }: Omit<Naming, 'bytes'>,
    given?: ClientText & { sortOrder: number | null },
  ): Promise<void> {
    const text = given && { ...given, parentKey: keyOf(given.said.parent) };
    const row = { todoId: todo.id, place: placeOf(todo), name, uid, uidKey: keyOf(uid), carriedIn, ...text };
    await this.#database.em(tx).upsert(ResourceEntity, row, { onConflictFields: ['todoId'], disableIdentityMap: true });
  }

  /** Gives one todo the text of another, if that has one, under its own plain name. */
  async passOn(tx: Transaction, fromId: string, to: Todo): Promise<void> {
    const given = (await this.texts(tx, [fromId])).get(fromId);
    if (given)
      await this.put(tx, to, plainNaming(to.id), { ...given, awaitsParent: false, version: 0, sortOrder: null });
  }

  async follow(tx: Transaction, ids: readonly string[], place: string): Promise<void> {
    await this.#db(tx).updateTable('dav_resources').set({ place }).where('todo_id', '=', oneOf(ids)).execute();
  }

  async noteParent(tx: Transaction, { id, version }: Todo): Promise<void> {
    await this.#db(tx)
      .updateTable('dav_resources')
      .set({ awaits_parent: false, version })
      .where('todo_id', '=', id)
      .execute();
  }

  #under(
    tx: Transaction,
    place: string,
    parent: string | null,
  ): SelectQueryBuilder<InferKyselyDB<typeof ResourceEntity>, 'dav_resources', { todo_id: string }> {
    const there = this.#db(tx).selectFrom('dav_resources').select('todo_id').where('place', '=', place);
    return there.where('parent_key', '=', keyOf(parent));
  }
}

function idsOf(rows: readonly { todo_id: string }[]): string[] {
  return rows.map(({ todo_id }) => todo_id);
}
