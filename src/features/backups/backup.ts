import type { Instant } from '../../core/values.ts';

/** One attempt at a nightly backup. With neither `bytes` nor `failure`, it is under way or was cut off. */
export interface Backup {
  readonly id: string;
  readonly path: string;
  readonly startedAt: Instant;
  /** Set once the file is written and checked. */
  readonly bytes: number | null;
  readonly failure: string | null;
}

export interface BackupStatus {
  /** Whether BACKUP_DIR is set. */
  readonly enabled: boolean;
  readonly latest: Backup | null;
  /** The latest attempt that failed, unless one has succeeded since. */
  readonly failed: Backup | null;
  /** Whether backups are on, and the latest is missing or older than `OVERDUE_HOURS`. */
  readonly overdue: boolean;
}

/** A day, with room for a change of the clocks and for the backup's own time. deploy/alerts.yml has the same. */
export const OVERDUE_HOURS = 26;
