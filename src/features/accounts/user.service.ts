import { z } from 'zod';
import { DomainError } from '../../core/errors.ts';
import { type Page, type PageRequest, paginate } from '../../core/paging.ts';
import { idInput, instantInput } from '../../core/values.ts';
import type { Hints } from '../../platform/database/hints.ts';
import type { Transaction, Transactions } from '../../platform/database/transaction.ts';
import type { AccountCodeRepository } from './codes/account-code.repository.ts';
import type { LoginService } from './logins/login.service.ts';
import type { Passwords } from './users/passwords.ts';
import type { UserPosition, UserRepository } from './users/user.repository.ts';
import {
  type Account,
  isActiveAdmin,
  newAccount,
  type Person,
  type User,
  type UserDraftWithPassword,
  type UserPatch,
  withEmail,
  withResetPassword,
} from './users/user.ts';
import type { UserLockQueue } from './users/user-lock-queue.ts';

interface Dependencies {
  readonly transactions: Transactions;
  readonly userLocks: UserLockQueue;
  readonly users: UserRepository;
  readonly accountCodes: AccountCodeRepository;
  readonly logins: LoginService;
  readonly passwords: Passwords;
  readonly hints: Hints;
}

type Eraser = (tx: Transaction, userId: string) => Promise<void>;

export interface ErasureOptions {
  readonly handOverLists?: boolean | null;
}

const POSITION: z.ZodType<UserPosition> = z.tuple([instantInput, idInput]);

/** Creates, changes and erases users. It checks no permission: its callers do. */
export class UserService {
  readonly #deps: Dependencies;
  readonly #erasers: Eraser[] = [];
  #handOver: Eraser | undefined;
  #erasingOf: (userId: string) => Transactions;

  constructor(dependencies: Dependencies) {
    this.#deps = dependencies;
    this.#erasingOf = (userId) => dependencies.userLocks.of(userId);
  }

  async find(id: string): Promise<User | null> {
    return (await this.#deps.users.find(id))?.user ?? null;
  }

  /** Returns null if the account is gone. */
  async person(id: string): Promise<Person | null> {
    return (await this.#deps.users.findPerson(id)) ?? null;
  }

  /** Reads a user's name inside a transaction. Returns undefined if the account is gone. */
  nameOf(tx: Transaction, id: string): Promise<string | undefined> {
    return this.#deps.users.nameOf(tx, id);
  }

  async findByEmail(email: string): Promise<User | null> {
    return (await this.#deps.users.findByEmail(email))?.user ?? null;
  }

  list(request: PageRequest & { search?: string | null }): Promise<Page<User>> {
    const search = request.search ?? null;
    return paginate<User, UserPosition>(request, {
      position: POSITION,
      positionOf: (user) => [user.createdAt, user.id],
      read: (slice) => this.#deps.users.list(search, slice),
      count: () => this.#deps.users.count(search),
    });
  }

  async create(draft: UserDraftWithPassword): Promise<User> {
    const account = newAccount(draft, await this.#deps.passwords.hash(draft.password));
    await this.#deps.transactions.transaction((tx) => this.#deps.users.insert(tx, account));
    return account.user;
  }

  /** Setting a password or disabling the user ends all the user's logins. */
  async update(id: string, { password, email: typed, ...patch }: UserPatch): Promise<User> {
    const passwordHash = password === undefined ? undefined : await this.#deps.passwords.hash(password);
    return this.#change(id, async (tx, account) => {
      const movesEmail = typed !== undefined && typed !== account.user.email;
      const { timeZone = account.user.timeZone } = patch;
      const { name = account.user.name, role = account.user.role, disabled = account.user.disabled } = patch;
      const user = { ...(movesEmail ? withEmail(account.user, typed) : account.user), name, role, timeZone, disabled };
      if (movesEmail) {
        await this.#deps.users.claimEmail(tx, user);
        await this.#deps.accountCodes.deleteAll(tx, id);
      }
      if (!isActiveAdmin(user)) await this.#assertNotLastAdmin(tx, account.user);

      const next =
        passwordHash === undefined ? { ...account, user } : withResetPassword({ ...account, user }, passwordHash);
      if (passwordHash !== undefined || disabled) await this.#deps.logins.endAll(tx, next);
      else await this.#deps.users.update(tx, next);
      return next.user;
    });
  }

  delete(id: string, options: ErasureOptions): Promise<User> {
    return this.#change(id, (tx, { user }) => this.erase(tx, user, options), this.erasing(id));
  }

  /**
   * Registers work to run before a user is erased, for what a cascading delete cannot do or would do too slowly. The
   * last eraser registered runs first, but one with `atEnd` runs after all the others.
   */
  beforeErasing(eraser: Eraser, { atEnd = false } = {}): void {
    this.#erasers.splice(atEnd ? this.#erasers.length : 0, 0, eraser);
  }

  /** Sets how a user's shared lists are handed over. It runs before the erasers, so they see the new owners. */
  handOverBy(handOver: Eraser): void {
    this.#handOver = handOver;
  }

  /**
   * Sets how the transaction that erases a user is opened. The feed feature calls this, because erasers need feed locks
   * to notify other users.
   */
  eraseWithin(transactionsOf: (userId: string) => Transactions): void {
    this.#erasingOf = transactionsOf;
  }

  erasing(userId: string): Transactions {
    return this.#erasingOf(userId);
  }

  /** The caller must lock the user in a transaction from `erasing`, and publish an `access` hint after the commit. */
  async erase(tx: Transaction, user: User, { handOverLists }: ErasureOptions): Promise<User> {
    await this.#assertNotLastAdmin(tx, user);
    if (handOverLists) await this.#handOver?.(tx, user.id);
    for (const eraser of this.#erasers) await eraser(tx, user.id);
    await this.#deps.users.delete(tx, user.id);
    return user;
  }

  /** Makes the account an active admin with this password, changing only what differs. */
  async ensureAdmin(email: string, password: string, name: string | undefined): Promise<void> {
    const account = await this.#deps.users.findByEmail(email);
    if (!account) {
      await this.create({ email, password, name: name ?? 'Admin', role: 'ADMIN' }).catch((error: unknown) => {
        // Another server that started at the same time has created the admin.
        if (!(error instanceof DomainError && error.code === 'CONFLICT')) throw error;
      });
      return;
    }
    const samePassword =
      account.passwordHash !== null && (await this.#deps.passwords.matches(account.passwordHash, password));
    if (samePassword && isActiveAdmin(account.user) && (name ?? account.user.name) === account.user.name) return;
    const patch = { name, role: 'ADMIN', disabled: false, password: samePassword ? undefined : password } as const;
    await this.update(account.user.id, patch);
  }

  async #change(
    id: string,
    work: (tx: Transaction, account: Account) => Promise<User>,
    transactions = this.#deps.userLocks.of(id),
  ): Promise<User> {
    const { users, hints } = this.#deps;
    const user = await transactions.transaction(async (tx) => {
      const account = await users.lock(tx, id);
      if (!account) throw new DomainError('NOT_FOUND', `There is no user ${id}.`);
      return work(tx, account);
    });
    hints.publish('access', id);
    return user;
  }

  async #assertNotLastAdmin(tx: Transaction, user: User): Promise<void> {
    if (!isActiveAdmin(user)) return;
    // Without the lock, the last two admins could be removed at once, as each transaction would still count two.
    await this.#deps.users.lockAdmins(tx);
    if ((await this.#deps.users.countActiveAdmins(tx)) > 1) return;
    throw new DomainError('CONFLICT', 'This is the last active admin. Make another admin first.', { field: 'role' });
  }
}
