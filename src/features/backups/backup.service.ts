import { randomUUID } from 'node:crypto';
import { now } from '../../core/values.ts';
import type { BackupRepository } from './backup.repository.ts';
import { type Backup, type BackupStatus, OVERDUE_HOURS } from './backup.ts';

export class BackupService {
  readonly #backups: BackupRepository;
  readonly #enabled: boolean;

  constructor(backups: BackupRepository, enabled: boolean) {
    this.#backups = backups;
    this.#enabled = enabled;
  }

  /** Every attempt that is on record, the newest first. */
  list(): Promise<Backup[]> {
    return this.#backups.list();
  }

  async status(): Promise<BackupStatus> {
    // A backup that seems to lie in the future was made under a wrong clock, and must not pass for a recent one.
    const ended = (await this.list()).filter(
      ({ bytes, failure, startedAt }) => (bytes !== null || failure !== null) && startedAt <= now(),
    );
    const latest = ended.find(({ bytes }) => bytes !== null) ?? null;
    const failed = ended[0]?.failure ? ended[0] : null;
    const overdue = this.#enabled && ageOf(latest) > OVERDUE_HOURS * 3600;
    return { enabled: this.#enabled, latest, failed, overdue };
  }

  /** The latest backup's age in seconds. It is infinite before the first, and undefined while backups are off. */
  async age(): Promise<number | undefined> {
    return this.#enabled ? ageOf((await this.status()).latest) : undefined;
  }

  /** Records a file before it is written, so that what a crash leaves of it is known to be ours. */
  async begin(path: string): Promise<Backup> {
    const backup = { id: randomUUID(), path, startedAt: now(), bytes: null, failure: null };
    await this.#backups.insert(backup);
    return backup;
  }

  succeed({ id }: Backup, bytes: number): Promise<void> {
    return this.#backups.update(id, { bytes });
  }

  /** Only the latest failure is kept. A failed attempt leaves no file, so the earlier records are not needed. */
  async fail({ id }: Backup, failure: string): Promise<void> {
    await this.#backups.update(id, { failure });
    await this.#backups.deleteFailuresExcept(id);
  }

  forget({ id }: Backup): Promise<void> {
    return this.#backups.delete(id);
  }
}

function ageOf(backup: Backup | null): number {
  return backup ? (Date.now() - Date.parse(backup.startedAt)) / 1000 : Number.POSITIVE_INFINITY;
}
