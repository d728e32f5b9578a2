import { now } from '../../../core/values.ts';
import type { Database } from '../../../platform/database/database.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import { type AccountCode, RESET_MINUTES } from '../codes/account-code.ts';
import { ResetCodeEntity } from '../codes/reset-code.entity.ts';

export class ResetCodeRepository {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  async findUnexpired(codeHash: string, tx?: Transaction): Promise<AccountCode | undefined> {
    const record = await this.#database.em(tx).findOne(ResetCodeEntity, { codeHash, expiresAt: { $gt: now() } });
    return record ? { codeHash, userId: record.userId, fingerprint: record.fingerprint } : undefined;
  }

  async insert(code: AccountCode): Promise<void> {
    const expiresAt = new Date(Date.now() + RESET_MINUTES * 60_000).toISOString();
    await this.#database.em().insert(ResetCodeEntity, { ...code, expiresAt });
  }

  /** Deletes one batch of expired codes. Call it until it returns 0. */
  deleteExpired(): Promise<number> {
    return this.#database.deleteExpired(ResetCodeEntity, 'expiresAt');
  }
}
