import { now } from '../../../core/values.ts';
import type { Database } from '../../../platform/database/database.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import { EMAIL_CHANGE_MINUTES, type EmailChange } from '../codes/account-code.ts';
import { EmailChangeEntity } from '../codes/email-change.entity.ts';

export class EmailChangeRepository {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  async findUnexpired(codeHash: string, tx?: Transaction): Promise<EmailChange | undefined> {
    const record = await this.#database.em(tx).findOne(EmailChangeEntity, { codeHash, expiresAt: { $gt: now() } });
    return record
      ? { codeHash, userId: record.userId, email: record.email, fingerprint: record.fingerprint }
      : undefined;
  }

  /** Stores a request in place of the user's earlier one. The user must be locked. */
  async replace(tx: Transaction, change: EmailChange): Promise<void> {
    const em = this.#database.em(tx);
    await em.nativeDelete(EmailChangeEntity, { userId: change.userId });
    const expiresAt = new Date(Date.now() + EMAIL_CHANGE_MINUTES * 60_000).toISOString();
    await em.insert(EmailChangeEntity, { ...change, expiresAt });
  }

  /** Deletes one batch of expired requests. Call it until it returns 0. */
  deleteExpired(): Promise<number> {
    return this.#database.deleteExpired(EmailChangeEntity, 'expiresAt');
  }
}
