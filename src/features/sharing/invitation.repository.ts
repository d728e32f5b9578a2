import { randomUUID } from 'node:crypto';
import type { InferKyselyDB } from '@mikro-orm/postgresql';
import { type Expression, type SelectQueryBuilder, sql } from 'kysely';
import type { Instant } from '../../core/values.ts';
import { now } from '../../core/values.ts';
import type { Database, Queries } from '../../platform/database/database.ts';
import { mergeQuery } from '../../platform/database/merge-query.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import type { UserEntity } from '../accounts/users/user.entity.ts';
import type { UserId } from '../lists/storage/access.sql.ts';
import { WANTED_USER } from '../lists/storage/access.sql.ts';
import type { ListEntity } from '../lists/storage/list.entity.ts';
import { InvitationEntity } from './invitation.entity.ts';
import type { Invitation, InvitationPreview } from './invitation.ts';

type Entities = typeof InvitationEntity | typeof ListEntity | typeof UserEntity;
type Query<Tables extends keyof InferKyselyDB<Entities>, Row> = SelectQueryBuilder<
  InferKyselyDB<Entities>,
  Tables,
  Row
>;

type FoundInvitation = Omit<Invitation, 'expiresAt'>;

export class InvitationRepository {
  readonly #database: Database;
  readonly #db: Queries<Entities>;
  readonly #ofList: (wanted: { userId: string; listId: string; now: Instant }) => Promise<Invitation[]>;

  constructor(database: Database) {
    this.#database = database;
    this.#db = database.queries();
    this.#ofList = mergeQuery(database, { userId: 'uuid', listId: 'uuid', now: 'text' }, (wanted) => {
      const open = this.#open(undefined, WANTED_USER, sql`wanted.now::timestamptz`);
      return this.#db()
        .selectFrom(wanted)
        .crossJoinLateral(open.where('list_id', '=', sql.ref<string>('wanted.listId')).as('open'))
        .select('wanted.call')
        .selectAll('open')
        .orderBy('open.expiresAt')
        .orderBy('open.id');
    });
  }

  /** A list's open invitations, oldest first. Empty unless the user owns the list. */
  ofList(userId: string, listId: string): Promise<Invitation[]> {
    return this.#ofList({ userId, listId, now: now() });
  }

  /** Finds an open invitation to a list that the user owns. */
  find(tx: Transaction, userId: string, id: string): Promise<Invitation | undefined> {
    return this.#open(tx, userId, now()).where('invitations.id', '=', id).executeTakeFirst();
  }

  countOpen(tx: Transaction, listId: string): Promise<number> {
    return this.#database.em(tx).count(InvitationEntity, { listId, expiresAt: { $gt: now() } });
  }

  /** Finds an invitation that is open, or that this user has used. */
  findByCode(tx: Transaction, userId: string, codeHash: string): Promise<FoundInvitation | undefined> {
    return this.#byCode(tx, userId, codeHash)
      .select(['id', 'list_id as listId', 'role', 'uses_left as usesLeft'])
      .executeTakeFirst();
  }

  /** Describes the invitation that `findByCode` would find. */
  preview(userId: string, codeHash: string): Promise<InvitationPreview | undefined> {
    return this.#byCode(undefined, userId, codeHash)
      .innerJoin('lists', 'lists.id', 'list_id')
      .innerJoin('users', 'users.id', 'lists.owner_id')
      .select(['lists.name as listName', 'users.name as ownerName', 'invitations.role'])
      .executeTakeFirst();
  }

  async insert(tx: Transaction, invitation: Invitation, codeHash: string): Promise<void> {
    await this.#database.em(tx).insert(InvitationEntity, { ...invitation, codeHash });
  }

  /** Records one use of an open invitation. The feed of the list's owner must be locked. */
  async markUsed(tx: Transaction, invitation: FoundInvitation, codeHash: string, usedBy: string): Promise<void> {
    const em = this.#database.em(tx);
    const { id, usesLeft } = invitation;
    await em.insert(InvitationEntity, { ...invitation, id: randomUUID(), codeHash, usesLeft: 0, usedBy });
    if (usesLeft > 1) await em.nativeUpdate(InvitationEntity, { id }, { usesLeft: usesLeft - 1 });
    else await this.delete(tx, id);
  }

  async delete(tx: Transaction, id: string): Promise<void> {
    await this.#database.em(tx).nativeDelete(InvitationEntity, { id });
  }

  async deleteOpen(tx: Transaction, listId: string): Promise<void> {
    await this.#database.em(tx).nativeDelete(InvitationEntity, { listId, usedBy: null });
  }

  /** Ends the invitation with which a user joined a list. The rows of the other members who used it stay. */
  async endUsedBy(tx: Transaction, listId: string, userId: string): Promise<void> {
    const used = this.#db(tx).selectFrom('invitations').where('list_id', '=', listId).where('used_by', '=', userId);
    await this.#db(tx)
      .deleteFrom('invitations')
      .where('code_hash', 'in', used.select('code_hash'))
      .where((eb) => eb('used_by', 'is', null).or('used_by', '=', userId))
      .execute();
  }

  /** Deletes one batch of expired invitations. Call it until it returns 0. */
  deleteExpired(): Promise<number> {
    return this.#database.deleteExpired(InvitationEntity, 'expiresAt');
  }

  #byCode(tx: Transaction | undefined, userId: string, codeHash: string): Query<'invitations', object> {
    return this.#db(tx)
      .selectFrom('invitations')
      .where('code_hash', '=', codeHash)
      .where((eb) => eb('expires_at', '>', now()).or('used_by', '=', userId));
  }

  #open(
    tx: Transaction | undefined,
    ownerId: UserId,
    at: Instant | Expression<Instant>,
  ): Query<'invitations' | 'lists', Invitation> {
    return this.#db(tx)
      .selectFrom('invitations')
      .innerJoin('lists', 'lists.id', 'list_id')
      .select(this.#database.recordOf(InvitationEntity, 'codeHash', 'usedBy'))
      .where('owner_id', '=', ownerId)
      .where('expires_at', '>', at)
      .$narrowType<{ expiresAt: Instant }>();
  }
}
