import { daysAgo, now } from '../../../core/values.ts';
import type { Database } from '../../../platform/database/database.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import { type AccountCode, LINK_DAYS } from '../codes/account-code.ts';
import { PasswordLinkEntity } from '../codes/password-link.entity.ts';

export class PasswordLinkRepository {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  async findUnexpired(codeHash: string, tx?: Transaction): Promise<AccountCode | undefined> {
    const record = await this.#database.em(tx).findOne(PasswordLinkEntity, { codeHash, expiresAt: { $gt: now() } });
    return record ? { codeHash, userId: record.userId, fingerprint: record.fingerprint } : undefined;
  }

  /** The user must have no link yet. */
  async insert(tx: Transaction, link: AccountCode): Promise<void> {
    await this.#database.em(tx).insert(PasswordLinkEntity, { ...link, expiresAt: daysAgo(-LINK_DAYS) });
  }

  async delete(tx: Transaction, userId: string): Promise<void> {
    await this.#database.em(tx).nativeDelete(PasswordLinkEntity, { userId });
  }

  /** Deletes one batch of expired links. Call it until it returns 0. */
  deleteExpired(): Promise<number> {
    return this.#database.deleteExpired(PasswordLinkEntity, 'expiresAt');
  }
}
