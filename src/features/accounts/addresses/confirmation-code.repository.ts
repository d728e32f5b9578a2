import type { InferEntity } from '@mikro-orm/core';
import type { Database } from '../../../platform/database/database.ts';
import { ConfirmationCodeEntity } from '../codes/confirmation-code.entity.ts';

type ConfirmationCode = InferEntity<typeof ConfirmationCodeEntity>;

export class ConfirmationCodeRepository {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  find(codeHash: string): Promise<ConfirmationCode | null> {
    return this.#database.em().findOne(ConfirmationCodeEntity, { codeHash });
  }

  async insert(code: ConfirmationCode): Promise<void> {
    await this.#database.em().insert(ConfirmationCodeEntity, code);
  }
}
