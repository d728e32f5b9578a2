import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type pg from 'pg';
import { waitAtMost } from '../../core/closers.ts';
import type { BackupService } from '../../features/backups/backup.service.ts';
import { withDirectConnection } from '../../platform/database/connecting/direct-connection.ts';
import type { Logger } from '../../platform/logging/logger.ts';
import { BackupReader } from './backup-reader.ts';
import { removeDrafts, removeOld } from './remove-old.ts';
import { snapshot } from './snapshot.ts';
import { writeBackup } from './write-backup.ts';

export interface NightlyOptions {
  readonly folder: string;
  readonly keep: number;
  readonly directUrl: string;
  readonly backups: BackupService;
  readonly logger: Logger;
}

/** On the machine's own clock, which TZ sets. */
const NIGHT_HOUR = 3;
const LOOK_MS = 60_000;
const RETRY_MS = 3_600_000;
const CLOSE_MS = 2000;
const LOCK_KEY = `hashtext('todoql.backup')`;
const LOCK = `select where pg_try_advisory_lock(${LOCK_KEY})`;
const HELD_LOCK = `select from pg_locks join pg_database on oid = database
  where locktype = 'advisory' and objid = ${LOCK_KEY}::oid and objsubid = 1 and datname = current_database()`;

/**
 * Keeps looking whether this night's backup is missing, and so also makes up for a night when the machine was off. It
 * is no job of the queue, which would take a backup that runs for an hour as abandoned.
 */
export function startNightlyBackups(options: NightlyOptions): { close(): Promise<void> } {
  const closing = new AbortController();
  const { signal } = closing;

  async function runForEver(): Promise<void> {
    while (!signal.aborted) {
      const outcome = await backUpIfDue(options, signal).catch((err: unknown) => {
        if (!signal.aborted) options.logger.warn({ err }, 'cannot see to the nightly backup; retrying');
      });
      await sleep(outcome === 'failed' ? RETRY_MS : LOOK_MS, undefined, { signal }).catch(() => {});
    }
  }

  const running = runForEver();
  return {
    close() {
      closing.abort();
      return waitAtMost(CLOSE_MS, running);
    },
  };
}

/** The lock lets one worker of many do it, and is released if that worker dies. */
export async function backUpIfDue(
  options: NightlyOptions,
  signal: AbortSignal,
): Promise<'none' | 'written' | 'failed'> {
  const isDue = async (): Promise<boolean> => {
    const { latest } = await options.backups.status();
    return latest === null || new Date(latest.startedAt) < lastNight();
  };
  if (!(await isDue())) return 'none';
  return withDirectConnection(options.directUrl, async (client) =>
    (await client.query(LOCK)).rowCount === 1 && (await isDue()) ? backUp(client, options, signal) : 'none',
  );
}

/** True while any worker writes or checks a nightly backup. */
export async function isBackingUp(directUrl: string): Promise<boolean> {
  const { rows } = await withDirectConnection(directUrl, (client) => client.query(HELD_LOCK));
  return rows.length > 0;
}

async function backUp(client: pg.Client, options: NightlyOptions, signal: AbortSignal): Promise<'written' | 'failed'> {
  const { folder, keep, backups, logger } = options;
  const file = join(folder, `todoql-nightly-${new Date().toISOString().replace(/[-:.]/g, '')}.gz`);
  const backup = await backups.begin(file);
  let bytes: number | undefined;
  try {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    await removeDrafts(backups, folder);
    const stopIfClosing = (): void => signal.throwIfAborted();
    bytes = await writeBackup(file, snapshot(client, stopIfClosing));
    await BackupReader.verify(file);
  } catch (err) {
    if (bytes !== undefined) await rm(file, { force: true });
    signal.throwIfAborted();
    logger.error({ err, file }, 'the nightly backup failed, and is tried again in an hour');
    await backups.fail(backup, (err as Error).message);
    return 'failed';
  }
  await backups.succeed(backup, bytes);
  logger.info({ file, bytes }, 'wrote and checked the nightly backup');
  await removeOld(backups, backup, keep);
  return 'written';
}

function lastNight(): Date {
  const night = new Date();
  if (night.getHours() < NIGHT_HOUR) night.setDate(night.getDate() - 1);
  night.setHours(NIGHT_HOUR, 0, 0, 0);
  return night;
}
