import type { Database } from '../../platform/database/database.ts';
import { BackupEntity } from './backup.entity.ts';
import type { Backup } from './backup.ts';

export class BackupRepository {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /** Newest first. */
  async list(): Promise<Backup[]> {
    const records = await this.#database.em().findAll(BackupEntity, { orderBy: { startedAt: 'desc' } });
    return records.map(({ id, path, startedAt, bytes, failure }) => ({
      id,
      path,
      startedAt,
      bytes: bytes ?? null,
      failure: failure ?? null,
    }));
  }

  async insert(backup: Backup): Promise<void> {
    await this.#database.em().insert(BackupEntity, backup);
  }

  async update(id: string, outcome: { bytes: number } | { failure: string }): Promise<void> {
    await this.#database.em().nativeUpdate(BackupEntity, { id }, outcome);
  }

  async delete(id: string): Promise<void> {
    await this.#database.em().nativeDelete(BackupEntity, { id });
  }

  async deleteFailuresExcept(id: string): Promise<void> {
    await this.#database.em().nativeDelete(BackupEntity, { id: { $ne: id }, failure: { $ne: null } });
  }
}
