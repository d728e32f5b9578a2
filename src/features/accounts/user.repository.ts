import { type FilterQuery, type InferEntity, UniqueConstraintViolationException } from '@mikro-orm/core';
import { DomainError } from '../../core/errors.ts';
import type { Slice } from '../../core/paging.ts';
import { foldForSearch, searchWords } from '../../core/text.ts';
import type { Instant } from '../../core/values.ts';
import { type Database, prepared } from '../../platform/database/database.ts';
import { byCall, eachCall, mergeCalls } from '../../platform/database/merge-calls.ts';
import { asInstant, containing } from '../../platform/database/sql.ts';
import type { Transaction } from '../../platform/database/transaction.ts';
import { UserEntity } from './user.entity.ts';
import type { Account, User } from './user.ts';

type UserRecord = InferEntity<typeof UserEntity>;

type AccountColumns = Omit<UserRecord, 'disabled' | 'changeCounter' | 'feedHorizon' | 'feedEpoch'>;

export type UserPosition = readonly [createdAt: Instant, id: string];

// Every open stream asks this at each poll, so it is merged.
const FIND_ACTIVE = prepared(`
  select call::int, password_hash as "passwordHash", ${asInstant('logins_ended_at')} as "loginsEndedAt",
    json_build_object(
      'id', id, 'email', email, 'name', name, 'role', role, 'disabled', disabled, 'createdAt', ${asInstant('created_at')}
    ) as user
  from ${eachCall({ id: 'uuid', login: 'uuid' })} join users using (id)
  where not disabled and (login is null or (select user_id from logins where logins.id = login) = users.id)`);

export class UserRepository {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  find(id: string): Promise<Account | undefined> {
    return this.#findOne({ id });
  }

  findByEmail(email: string): Promise<Account | undefined> {
    return this.#findOne({ email });
  }

  /** Finds an account that is not disabled and that, if `loginId` is given, still has that login. */
  readonly findActive = mergeCalls(async (wanted: { userId: string; loginId?: string }[]) => {
    const values = [wanted.map(({ userId }) => userId), wanted.map(({ loginId }) => loginId ?? null)];
    const rows = await this.#database.query<Account & { call: number }>(FIND_ACTIVE, values);
    return byCall(wanted, rows).map(([account]): Account | undefined => account);
  });

  /** Finds an account, and keeps others from changing it until `tx` ends. */
  async lock(tx: Transaction, id: string): Promise<Account | undefined> {
    await this.#database.query('select from users where id = $1 for no key update', [id], tx);
    return this.#findOne({ id }, tx);
  }

  /** Makes the transactions that would remove an admin take turns. */
  async lockAdmins(tx: Transaction): Promise<void> {
    await this.#database.query(`select pg_advisory_xact_lock(hashtext('todoql.admins'))`, [], tx);
  }

  countActiveAdmins(tx: Transaction): Promise<number> {
    return this.#database.em(tx).count(UserEntity, { role: 'ADMIN', disabled: false });
  }

  /** Newest first. */
  async list(search: string | null, slice: Slice<UserPosition>): Promise<User[]> {
    const beyond = ([at, id]: UserPosition, operator: '$lt' | '$gt'): FilterQuery<UserRecord> => ({
      $or: [
        { createdAt: { [operator]: new Date(at) } },
        { createdAt: new Date(at), id: { [slice.inclusive ? `${operator}e` : operator]: id } },
      ],
    });
    const conditions = matching(search);
    if (slice.after) conditions.push(beyond(slice.after, '$lt'));
    if (slice.before) conditions.push(beyond(slice.before, '$gt'));
    const direction = slice.backward ? 'asc' : 'desc';
    const records = await this.#database
      .em()
      .find(UserEntity, { $and: conditions }, { orderBy: { createdAt: direction, id: direction }, limit: slice.limit });
    return records.map((record) => toAccount(record).user);
  }

  count(search: string | null): Promise<number> {
    return this.#database.em().count(UserEntity, { $and: matching(search) });
  }

  async insert(tx: Transaction, account: Account): Promise<void> {
    await this.#database.em(tx).insert(UserEntity, toRecord(account)).catch(explainTakenEmail);
  }

  async update(tx: Transaction, account: Account): Promise<void> {
    const { id } = account.user;
    await this.#database.em(tx).nativeUpdate(UserEntity, { id }, toRecord(account)).catch(explainTakenEmail);
  }

  /** Erases the user and, by cascade, all that the user owns. */
  async delete(tx: Transaction, id: string): Promise<void> {
    // The todos go first, in batches, so that no size of account meets the statement time-out.
    const sql =
      'delete from todos where id = any(array(select id from todos where owner_id = $1 limit 1000)) returning 1';
    while ((await this.#database.query(sql, [id], tx)).length > 0);
    await this.#database.em(tx).nativeDelete(UserEntity, { id });
  }

  async #findOne(where: FilterQuery<UserRecord>, tx?: Transaction): Promise<Account | undefined> {
    const record = await this.#database.em(tx).findOne(UserEntity, where);
    return record ? toAccount(record) : undefined;
  }
}

function matching(search: string | null): FilterQuery<UserRecord>[] {
  return searchWords(search).map((word) => ({ searchText: { $like: containing(word) } }));
}

function explainTakenEmail(error: unknown): never {
  if (!(error instanceof UniqueConstraintViolationException)) throw error;
  throw new DomainError('CONFLICT', 'An account with this e-mail address exists already.', { field: 'email' });
}

function toAccount({ id, email, name, role, disabled, createdAt, passwordHash, loginsEndedAt }: UserRecord): Account {
  return {
    user: { id, email, name, role, disabled, createdAt: createdAt.toISOString() },
    passwordHash,
    loginsEndedAt: loginsEndedAt?.toISOString() ?? null,
  };
}

function toRecord({ user, passwordHash, loginsEndedAt }: Account): AccountColumns {
  return {
    ...user,
    createdAt: new Date(user.createdAt),
    searchText: foldForSearch(`${user.name} ${user.email}`),
    passwordHash,
    loginsEndedAt: loginsEndedAt === null ? null : new Date(loginsEndedAt),
  };
}
