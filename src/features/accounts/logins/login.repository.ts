import { type InferEntity, LockMode } from '@mikro-orm/core';
import type { Instant } from '../../../core/values.ts';
import type { Database } from '../../../platform/database/database.ts';
import { mergeQuery } from '../../../platform/database/merge-query.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import { UserEntity } from '../users/user.entity.ts';
import { type AccountRecord, toAccount } from '../users/user.repository.ts';
import type { Account } from '../users/user.ts';
import { LoginEntity } from './login.entity.ts';
import type { Login } from './login.ts';

type LoginRecord = InferEntity<typeof LoginEntity>;

export class LoginRepository {
  readonly #database: Database;
  readonly #findActive: (wanted: {
    userId: string;
    loginId?: string;
  }) => Promise<(AccountRecord & { makerZone: string | null })[]>;

  constructor(database: Database) {
    this.#database = database;
    const db = database.queries<typeof UserEntity | typeof LoginEntity>();
    // Concurrent calls share one statement, because every open subscription runs this query at each poll.
    this.#findActive = mergeQuery(database, { userId: 'uuid', loginId: 'uuid' }, (wanted) =>
      db()
        .selectFrom(wanted)
        .innerJoin('users', 'users.id', 'wanted.userId')
        .select(['wanted.call', ...database.recordOf(UserEntity)])
        .select(({ selectFrom }) =>
          selectFrom('users as maker')
            .select('maker.time_zone')
            .whereRef('maker.id', '=', 'users.maker_id')
            .where('maker.disabled', '=', false)
            .as('makerZone'),
        )
        .where('disabled', '=', false)
        .where(({ eb, selectFrom }) => {
          const holder = selectFrom('logins').select('user_id').whereRef('logins.id', '=', 'wanted.loginId');
          return eb('wanted.loginId', 'is', null).or('users.id', '=', holder);
        }),
    );
  }

  /**
   * Finds an account that is not disabled and that, if `loginId` is given, still has that login. A bot is active while
   * its maker is, and has its maker's time zone.
   */
  async findActiveAccount(wanted: { userId: string; loginId?: string }): Promise<Account | undefined> {
    const [record] = await this.#findActive(wanted);
    if (!record?.makerId) return record && toAccount(record);
    return record.makerZone ? toAccount({ ...record, timeZone: record.makerZone }) : undefined;
  }

  async beganSince(id: string, since: Instant): Promise<boolean> {
    return (await this.#database.em().count(LoginEntity, { id, beganAt: { $gt: since } })) > 0;
  }

  /** Finds a login, and keeps others from changing it until `tx` ends. */
  async lock(tx: Transaction, id: string): Promise<Login | undefined> {
    const record = await this.#database.em(tx).findOne(LoginEntity, { id }, { lockMode: LockMode.PESSIMISTIC_WRITE });
    return record ? toLogin(record) : undefined;
  }

  async insert(tx: Transaction, login: Login): Promise<void> {
    await this.#database.em(tx).insert(LoginEntity, { ...login });
  }

  async update(tx: Transaction, login: Login): Promise<void> {
    const { generation, rotatedAt, expiresAt } = login;
    await this.#database.em(tx).nativeUpdate(LoginEntity, { id: login.id }, { generation, rotatedAt, expiresAt });
  }

  async delete(tx: Transaction, id: string): Promise<void> {
    await this.#database.em(tx).nativeDelete(LoginEntity, { id });
  }

  async deleteAll(tx: Transaction, userId: string): Promise<void> {
    await this.#database.em(tx).nativeDelete(LoginEntity, { userId });
  }

  /** Keeps the user's `kept` most recently created or refreshed logins, and deletes up to 100 of the others. */
  async deleteBeyond(tx: Transaction, userId: string, kept: number): Promise<void> {
    const em = this.#database.em(tx);
    const beyond = await em.find(LoginEntity, { userId }, { orderBy: { rotatedAt: 'desc' }, offset: kept, limit: 100 });
    if (beyond.length > 0) await em.nativeDelete(LoginEntity, { id: { $in: beyond.map(({ id }) => id) } });
  }

  /** Deletes one batch of expired logins. Call it until it returns 0. */
  deleteExpired(): Promise<number> {
    return this.#database.deleteExpired(LoginEntity, 'expiresAt');
  }
}

function toLogin({ id, userId, generation, beganAt, rotatedAt, expiresAt }: LoginRecord): Login {
  return { id, userId, generation, beganAt: beganAt ?? null, rotatedAt, expiresAt };
}
