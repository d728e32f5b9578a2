import { type FilterQuery, type InferEntity, UniqueConstraintViolationException } from '@mikro-orm/core';
import { sql } from 'kysely';
import { DomainError } from '../../../core/errors.ts';
import type { Slice } from '../../../core/paging.ts';
import { foldForSearch, searchWords } from '../../../core/text/folding.ts';
import { containing } from '../../../core/text/text.ts';
import type { Instant } from '../../../core/values.ts';
import type { Database, Queries } from '../../../platform/database/database.ts';
import { mergeQuery } from '../../../platform/database/merge-query.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import { UserEntity } from './user.entity.ts';
import type { Account, Identity, Person, User } from './user.ts';
import { mailboxOf, spellingsOf } from './user.ts';

type UserRecord = InferEntity<typeof UserEntity>;

type Derived = 'user' | 'hasPassword' | 'ssoLinked' | 'identity';

export type AccountRecord = Pick<UserRecord, Exclude<keyof User | keyof Account, Derived> | 'ssoIssuer' | 'ssoSubject'>;

export type UserPosition = readonly [createdAt: Instant, id: string];

/** Logins, resets, single sign-on and admins must not find a bot. */
const PERSON = { makerId: null } as const;

/** Its methods that find, list or lock accounts pass over bots, unless they say otherwise. */
export class UserRepository {
  readonly #database: Database;
  readonly #db: Queries<typeof UserEntity>;
  readonly #person: (wanted: { id: string }) => Promise<Person[]>;

  constructor(database: Database) {
    this.#database = database;
    this.#db = database.queries();
    this.#person = mergeQuery(database, { id: 'uuid' }, (wanted) =>
      this.#db()
        .selectFrom(wanted)
        .innerJoin('users', 'users.id', 'wanted.id')
        .select(['wanted.call', 'users.id as userId', 'users.name']),
    );
  }

  async nameOf(tx: Transaction, id: string): Promise<string | undefined> {
    return (await this.#db(tx).selectFrom('users').select('name').where('id', '=', id).executeTakeFirst())?.name;
  }

  async findPerson(id: string): Promise<Person | undefined> {
    return (await this.#person({ id }))[0];
  }

  async find(id: string): Promise<Account | undefined> {
    const record = await this.#database.em().findOne(UserEntity, { id, ...PERSON });
    return record ? toAccount(record) : undefined;
  }

  /**
   * Finds the account with this e-mail address, whether its domain is stored in Unicode or in punycode. Data from 0.1.0
   * can have an account for each spelling, so an exact match is preferred.
   */
  async findByEmail(email: string, tx?: Transaction): Promise<Account | undefined> {
    const records = await this.#database.em(tx).find(UserEntity, { email: { $in: spellingsOf(email) }, ...PERSON });
    const record = records.find((found) => found.email === email) ?? records[0];
    return record && toAccount(record);
  }

  /** Oldest first. */
  async botsOf(tx: Transaction | undefined, makerId: string): Promise<User[]> {
    const records = await this.#database
      .em(tx)
      .find(UserEntity, { makerId }, { orderBy: { createdAt: 'asc', id: 'asc' } });
    return records.map((record) => toAccount(record).user);
  }

  async findByIdentity({ issuer, subject }: Identity): Promise<Account | undefined> {
    const record = await this.#database.em().findOne(UserEntity, { ssoIssuer: issuer, ssoSubject: subject });
    return record ? toAccount(record) : undefined;
  }

  /** Throws if another account has this e-mail address, in any spelling. Locks the address until `tx` ends. */
  async claimEmail(tx: Transaction, { id, email }: User): Promise<void> {
    await sql`select pg_advisory_xact_lock(hashtext(${`todoql.email ${mailboxOf(email)}`}))`.execute(this.#db(tx));
    const holder = await this.findByEmail(email, tx);
    if (holder && holder.user.id !== id) throw emailTaken();
  }

  /** Finds an account, and keeps others from changing it until `tx` ends. */
  async lock(tx: Transaction, id: string): Promise<Account | undefined> {
    const record = await this.#db(tx)
      .selectFrom('users')
      .select(this.#database.recordOf(UserEntity))
      .where('id', '=', id)
      .where('maker_id', 'is', null)
      .forNoKeyUpdate()
      .executeTakeFirst();
    return record && toAccount(record);
  }

  /** Takes a lock, so that transactions that erase, disable or demote an admin run one at a time. */
  async lockAdmins(tx: Transaction): Promise<void> {
    await sql`select pg_advisory_xact_lock(hashtext('todoql.admins'))`.execute(this.#db(tx));
  }

  countActiveAdmins(tx: Transaction): Promise<number> {
    return this.#database.em(tx).count(UserEntity, { role: 'ADMIN', disabled: false });
  }

  /** Newest first. */
  async list(search: string | null, slice: Slice<UserPosition>): Promise<User[]> {
    const beyond = ([at, id]: UserPosition, operator: '$lt' | '$gt'): FilterQuery<UserRecord> => ({
      $or: [
        { createdAt: { [operator]: at } },
        { createdAt: at, id: { [slice.inclusive ? `${operator}e` : operator]: id } },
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
    await this.claimEmail(tx, account.user);
    await this.#database.em(tx).insert(UserEntity, toRecord(account)).catch(explainTaken);
  }

  async update(tx: Transaction, account: Account): Promise<void> {
    const { id } = account.user;
    await this.#database.em(tx).nativeUpdate(UserEntity, { id }, toRecord(account)).catch(explainTaken);
  }

  /** Erases the user and, by cascade, all that the user owns. */
  async delete(tx: Transaction, id: string): Promise<void> {
    await this.#database.em(tx).nativeDelete(UserEntity, { id });
  }
}

function matching(search: string | null): FilterQuery<UserRecord>[] {
  return [PERSON, ...searchWords(search).map((word) => ({ searchText: { $like: containing(word) } }))];
}

function explainTaken(error: unknown): never {
  if (!(error instanceof UniqueConstraintViolationException)) throw error;
  if (!('constraint' in error && error.constraint === 'users_by_identity')) throw emailTaken();
  throw new DomainError('CONFLICT', 'That identity is linked to another account. Unlink it there first.', {
    field: 'identity',
  });
}

function emailTaken(): DomainError {
  return new DomainError('CONFLICT', 'An account with this e-mail address exists already.', { field: 'email' });
}

export function toAccount({
  id,
  email,
  formerEmails,
  emailConfirmed,
  name,
  role,
  timeZone,
  disabled,
  createdAt,
  passwordHash = null,
  ssoIssuer,
  ssoSubject,
  makerId,
  loginsEndedAt,
}: AccountRecord): Account {
  const identity = ssoIssuer && ssoSubject ? { issuer: ssoIssuer, subject: ssoSubject } : null;
  return {
    user: {
      id,
      email,
      formerEmails: formerEmails ?? [],
      emailConfirmed,
      name,
      role,
      timeZone,
      disabled,
      hasPassword: passwordHash !== null,
      ssoLinked: identity !== null,
      makerId: makerId ?? null,
      createdAt,
    },
    passwordHash,
    identity,
    loginsEndedAt: loginsEndedAt ?? null,
  };
}

function toRecord({
  user,
  passwordHash,
  identity,
  loginsEndedAt,
}: Account): AccountRecord & Pick<UserRecord, 'searchText'> {
  const { hasPassword: _hasPassword, ssoLinked: _ssoLinked, formerEmails, ...columns } = user;
  const searchText = foldForSearch(`${user.name} ${user.email}`);
  return {
    ...columns,
    formerEmails: formerEmails.length > 0 ? [...formerEmails] : null,
    searchText,
    passwordHash,
    ssoIssuer: identity?.issuer ?? null,
    ssoSubject: identity?.subject ?? null,
    loginsEndedAt,
  };
}
