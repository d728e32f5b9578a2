import { accessSync, constants, existsSync, mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { OperatorError } from '../../../core/errors.ts';
import { prepareBinaries, USE_EXTERNAL } from './binaries.ts';
import { type Cluster, prepareCluster } from './cluster.ts';
import { withLock, withLockAtExit } from './lock.ts';
import { connectionUrl } from './login.ts';
import { readPidFile, stopPostmaster, stopPostmasterAtExit } from './postmaster.ts';
import { isAlive } from './processes.ts';
import { LEASE_MS, Roster } from './roster.ts';
import { trimLog } from './server-log.ts';
import { bringBack, bringUp, type Instance } from './startup.ts';

export interface EmbeddedDatabase {
  readonly url: string;
  /** Stops PostgreSQL unless other processes still use it. A process that exits without this call does the same. */
  close(): Promise<void>;
}

export interface EmbeddedDatabaseOptions {
  readonly dataDir: string;
  /** The folder of an installed PostgreSQL's programs, to run in place of the npm package's. */
  readonly postgresBin?: string;
  /** Called after PostgreSQL died and was started again, on the same url. */
  readonly onRestart?: () => void;
  /** Called if PostgreSQL died and cannot be started again on the same url. */
  readonly onLost?: (error: Error) => void;
}

const WATCH_INTERVAL_MS = 250;

/** Starts the PostgreSQL of `dataDir`, creating it if need be, or joins the one that already runs. */
export async function openEmbeddedDatabase(options: EmbeddedDatabaseOptions): Promise<EmbeddedDatabase> {
  const dataDir = resolve(options.dataDir);
  let user: DatabaseUser | undefined;
  try {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    accessSync(dataDir, constants.W_OK);
    user = new DatabaseUser({ ...options, dataDir });
    return { url: await user.open(), close: user.close };
  } catch (error) {
    // Ignores a failure to close, so that the original error is reported.
    await user?.close().catch(() => {});
    throw explain(error, dataDir);
  }
}

/**
 * This process, as one of the processes that share a data folder's PostgreSQL. Each of them restarts PostgreSQL if it
 * dies, and the last one to close stops it.
 */
class DatabaseUser {
  readonly #options: EmbeddedDatabaseOptions;
  readonly #lock: string;
  readonly #users: Roster;
  #cluster: Cluster | undefined;
  /** The PostgreSQL to watch. Undefined before the start, during a restart, and after a restart has failed. */
  #instance: Instance | undefined;
  #timer: NodeJS.Timeout | undefined;
  #restart: Promise<void> | undefined;
  #closing: Promise<void> | undefined;

  constructor(options: EmbeddedDatabaseOptions) {
    this.#options = options;
    this.#lock = join(options.dataDir, 'postgres-lock');
    this.#users = new Roster(join(options.dataDir, 'postgres-users'));
  }

  open(): Promise<string> {
    const { dataDir, postgresBin } = this.#options;
    return withLock(this.#lock, async () => {
      await refuseOtherContainers(this.#users, dataDir);
      this.#users.join();
      process.on('exit', this.#leaveAtExit);
      this.#timer = setInterval(() => this.#watch(), WATCH_INTERVAL_MS).unref();
      this.#cluster = await prepareCluster(dataDir, prepareBinaries(dataDir, postgresBin));
      this.#instance = await bringUp(this.#cluster, this.#users.others().length > 0);
      return connectionUrl(this.#instance.port, this.#instance.password);
    });
  }

  readonly close = (): Promise<void> => {
    this.#closing ??= this.#leave();
    return this.#closing;
  };

  async #leave(): Promise<void> {
    try {
      await this.#restart;
      const cluster = this.#cluster;
      if (!cluster || !existsSync(cluster.folder)) return;
      await withLock(this.#lock, async () => {
        if (this.#users.others().length === 0) await stopPostmaster(cluster);
        this.#users.leave();
      });
    } finally {
      clearInterval(this.#timer);
      process.off('exit', this.#leaveAtExit);
      this.#users.leave();
    }
  }

  readonly #leaveAtExit = (): void => {
    try {
      this.#users.leave();
      const cluster = this.#cluster;
      if (!cluster || !existsSync(cluster.folder)) return;
      withLockAtExit(this.#lock, () => {
        if (this.#users.others().length === 0) stopPostmasterAtExit(cluster);
      });
    } catch {
      // A failure to stop must not change the exit code. The next process uses the PostgreSQL that is left running.
    }
  };

  #watch(): void {
    const [cluster, instance] = [this.#cluster, this.#instance];
    try {
      if (cluster && instance && !this.#closing && !isServing(cluster, instance)) {
        this.#instance = undefined;
        this.#restart = this.#revive(cluster, instance);
      }
      this.#users.renew();
      if (cluster) trimLog(cluster.logFile);
    } catch {
      // A full disk or a shortage of file descriptors must not end the process. The timer's next tick tries again.
    }
  }

  #revive(cluster: Cluster, dead: Instance): Promise<void> {
    const { dataDir, onRestart, onLost } = this.#options;
    return withLock(this.#lock, () => bringBack(cluster, dead)).then(
      (instance) => {
        this.#instance = instance;
        if (!this.#closing) onRestart?.();
      },
      (error: unknown) => {
        if (!this.#closing) onLost?.(explain(error, dataDir));
      },
    );
  }
}

function isServing(cluster: Cluster, { pid }: Instance): boolean {
  return isAlive(pid) && !readPidFile(cluster)?.stopping;
}

/**
 * Throws if another container or machine still uses `dataDir` after one lease period. Its PostgreSQL looks dead from
 * here, even to PostgreSQL's own checks, and starting a second PostgreSQL would corrupt the data.
 */
async function refuseOtherContainers(users: Roster, dataDir: string): Promise<void> {
  const deadline = performance.now() + LEASE_MS + 1_000;
  while (users.others().some(({ pid }) => pid === undefined)) {
    if (performance.now() > deadline) {
      throw new OperatorError(
        `${dataDir} is in use from another container or machine. Run this command there, stop that one first, or ${USE_EXTERNAL}.`,
      );
    }
    await sleep(100);
  }
}

function explain(error: unknown, dataDir: string): Error {
  if (!(error instanceof Error)) return new Error(String(error));
  if (!('syscall' in error)) return error;
  return new OperatorError(
    `The embedded database cannot use ${dataDir} (${error.message}). Set DATA_DIR to a folder that this user owns and can write to.`,
    { cause: error },
  );
}
