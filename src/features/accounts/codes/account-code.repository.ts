import type { Database } from '../../../platform/database/database.ts';
import type { Transaction } from '../../../platform/database/transaction.ts';
import { EmailChangeEntity } from './email-change.entity.ts';
import { PasswordLinkEntity } from './password-link.entity.ts';
import { ResetCodeEntity } from './reset-code.entity.ts';

/** Works on every kind of `AccountCode` at once. Each kind also has a repository of its own. */
export class AccountCodeRepository {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /**
   * Deletes a locked user's reset codes, password link and address change. Call it when the address changes: if the old
   * address came back, so would the fingerprint that makes those codes valid.
   */
  async deleteAll(tx: Transaction, userId: string): Promise<void> {
    const em = this.#database.em(tx);
    await em.nativeDelete(ResetCodeEntity, { userId });
    await em.nativeDelete(PasswordLinkEntity, { userId });
    await em.nativeDelete(EmailChangeEntity, { userId });
  }
}
