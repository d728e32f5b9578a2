import type { InferKyselyDB } from '@mikro-orm/postgresql';
import { type SelectQueryBuilder, sql } from 'kysely';
import { groupBy, inBatches } from '../../../core/pacing/batches.ts';
import { digest } from '../../../core/secrets/digest.ts';
import type { Day } from '../../../core/values.ts';
import type { Database, Queries } from '../../../platform/database/database.ts';
import { oneOf } from '../../../platform/database/expressions.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import { bytesOf, type TextQuotaRepository } from '../../quota/text-quota.repository.ts';
import type { Todo } from '../../todos/model/todo.ts';
import { MAX_UNDER_ONE } from '../../todos/model/todo-forest.ts';
import type { TodoEntity } from '../../todos/storage/todo.entity.ts';
import type { Copy } from '../../todos/writing/todo-stores.ts';
import { ResourceEntity } from './resource.entity.ts';
import type { ClientText, Naming } from './resource.ts';
import { placeOf } from './resource.ts';

// How many siblings to read on each side, since some of the nearest may be in the trash.
const NEIGHBOURS = 20;

/** Even when the quota is full, a stored text may grow to the next multiple of this many bytes. */
const SIZE_STEP = 4096;

/** How many texts one statement copies. It is limited because each text may be 1 MiB. */
const COPIES_AT_ONCE = 100;

function keyOf(uid: string | null): string {
  return uid === null ? '' : digest(uid);
}

/** This repository checks no permissions. Callers check them by loading the todos for the returned ids as the user. */
export class ResourceRepository {
  readonly #database: Database;
  readonly #db: Queries<typeof ResourceEntity | typeof TodoEntity>;

  readonly #quota: TextQuotaRepository;

  constructor(database: Database, quota: TextQuotaRepository) {
    this.#quota = quota;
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

  /** Returns the size in bytes of the stored text, for each of these todos that has one. */
  async sizesOf(tx: Transaction, ids: readonly string[]): Promise<Map<string, number>> {
    return new Map([...(await this.namings(tx, ids))].flatMap(([id, { bytes }]) => (bytes > 0 ? [[id, bytes]] : [])));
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

  /** The todos that wait for this parent to arrive, in the order that their texts give. */
  async awaiting(tx: Transaction, place: string, parent: string): Promise<string[]> {
    return idsOf(
      await this.#under(tx, place, parent)
        .where('awaits_parent', '=', true)
        .orderBy('sort_order')
        .limit(MAX_UNDER_ONE)
        .execute(),
    );
  }

  /**
   * Returns the ids of the siblings whose stored sort order is next after (`>`) or before (`<`) `order`, nearest first.
   */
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

  /** Stores a todo's name and UID. Without `given`, its stored text is kept. */
  async put(
    tx: Transaction,
    todo: Todo,
    { name, uid, carriedIn }: Omit<Naming, 'bytes'>,
    given?: ClientText & { sortOrder: number | null },
  ): Promise<void> {
    if (given) await this.#charge(tx, todo, given.text);
    const text = given && { ...given, parentKey: keyOf(given.said.parent) };
    const row = { todoId: todo.id, place: placeOf(todo), name, uid, uidKey: keyOf(uid), carriedIn, ...text };
    await this.#database.em(tx).upsert(ResourceEntity, row, { onConflictFields: ['todoId'], disableIdentityMap: true });
  }

  /**
   * Gives each copied todo the text of its original, with the default name and UID. If an owner's quota is too small
   * for the texts, that owner's copies get none, so that completing a todo never fails for this reason.
   */
  async copyTexts(tx: Transaction, copies: readonly Copy[]): Promise<void> {
    const sizes = await this.sizesOf(
      tx,
      copies.map(({ originalId }) => originalId),
    );
    const withText = copies.filter(({ originalId }) => sizes.has(originalId));
    for (const [ownerId, owned] of groupBy(withText, ({ copy }) => copy.ownerId)) {
      const bytes = owned.reduce((sum, { originalId }) => sum + (sizes.get(originalId) ?? 0) + bytesOf(''), 0);
      if (!(await this.#quota.tryToCharge(tx, ownerId, bytes))) continue;
      const rows = owned.map(({ originalId, copy }) => ({
        originalId,
        id: copy.id,
        place: placeOf(copy),
        key: keyOf(copy.id),
      }));
      for (const batch of inBatches(rows, COPIES_AT_ONCE))
        await sql`insert into dav_resources (todo_id, place, name, uid, uid_key, text, said)
          select copy.id, copy.place, copy.id || '.ics', copy.id, copy.key, text, said
          from json_to_recordset(${JSON.stringify(batch)}) as copy ("originalId" uuid, id uuid, place uuid, key text)
          join dav_resources on todo_id = "originalId"`.execute(this.#db(tx));
    }
  }

  /** Only for a todo that `tx` has just imported. Nobody has seen it yet, so it needs no new version. */
  async giveStartDate(tx: Transaction, id: string, startDate: Day): Promise<void> {
    await this.#db(tx).updateTable('todos').set({ start_date: startDate }).where('id', '=', id).execute();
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

  /** Charges the owner's text quota, but only for the bytes that `text` adds to the stored text that it replaces. */
  async #charge(tx: Transaction, { id, ownerId }: Todo, text: string): Promise<void> {
    const stored = (await this.sizesOf(tx, [id])).get(id);
    const bytes = Buffer.byteLength(text);
    // A small growth is allowed even if the quota is full, so that an app can still complete or edit an ordinary task.
    if (stored && bytes <= Math.ceil(stored / SIZE_STEP) * SIZE_STEP)
      await this.#quota.tryToCharge(tx, ownerId, bytes - stored);
    else await this.#quota.charge(tx, ownerId, stored ? bytes - stored : bytesOf(text));
  }

  #under(
    tx: Transaction,
    place: string,
    parent: string | null,
  ): SelectQueryBuilder<
    InferKyselyDB<typeof ResourceEntity | typeof TodoEntity>,
    'dav_resources',
    { todo_id: string }
  > {
    const there = this.#db(tx).selectFrom('dav_resources').select('todo_id').where('place', '=', place);
    return there.where('parent_key', '=', keyOf(parent));
  }
}

function idsOf(rows: readonly { todo_id: string }[]): string[] {
  return rows.map(({ todo_id }) => todo_id);
}
