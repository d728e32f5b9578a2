import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { onTestFinished } from 'vitest';
import { prepareBinaries } from '../../src/platform/database/embedded/binaries.ts';
import { prepareCluster } from '../../src/platform/database/embedded/cluster.ts';
import { connectionUrl } from '../../src/platform/database/embedded/login.ts';
import { findPostmaster, stopPostmaster } from '../../src/platform/database/embedded/postmaster.ts';
import { processesTitled } from '../../src/platform/database/embedded/processes.ts';
import { bringBack, bringUp } from '../../src/platform/database/embedded/startup.ts';
import { sql } from './database.ts';
import { scratchFolder } from './process.ts';

/** A PostgreSQL that nothing watches or revives, for a test to stop, kill and freeze. */
export async function startPostgres() {
  const dataDir = scratchFolder();
  const cluster = await prepareCluster(dataDir, prepareBinaries(dataDir));
  const instance = await bringUp(cluster, false);
  const signal = (name) => signalAll(processesOf(cluster), name);
  onTestFinished(async () => {
    signal('SIGCONT');
    await stopPostmaster(cluster);
  });
  return {
    url: connectionUrl(instance.port, instance.password),
    signal,
    stop: () => stopPostmaster(cluster),
    start: () => bringBack(cluster, instance),
  };
}

/** A DATA_DIR for servers, with a view of the PostgreSQL that they run in it. None outlives the test. */
export async function embeddedFolder() {
  const dataDir = scratchFolder();
  const cluster = await prepareCluster(dataDir, prepareBinaries(dataDir));
  onTestFinished(() => stopPostmaster(cluster));
  return {
    settings: { DATA_DIR: dataDir },
    folder: cluster.folder,
    postmaster: () => findPostmaster(cluster),
    processes: () => processesOf(cluster),
    checkpointer: () => processesTitled(`postgres: ${cluster.name}: checkpointer`),
    log: () => readFileSync(join(dataDir, 'postgres.log'), 'utf8'),
  };
}

export function signalAll(pids, name) {
  for (const pid of pids) {
    try {
      process.kill(pid, name);
    } catch (error) {
      if (error.code !== 'ESRCH') throw error;
    }
  }
}

/** Runs `statement` in a transaction that stays open, with its locks, until the returned function is called. */
export async function holdLock(url, statement) {
  const client = new pg.Client({ connectionString: url }).on('error', () => {});
  await client.connect();
  onTestFinished(() => client.end());
  await client.query(`begin; ${statement}`);
  return () => client.end();
}

/** How many connections to this database wait for a lock. */
export async function lockWaiters(url) {
  const waiting = `select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'`;
  return (await sql(url, waiting)).length;
}

// The cluster's name is made from its folder, so these are the test's own.
function processesOf(cluster) {
  return [findPostmaster(cluster)?.pid ?? [], processesTitled(`postgres: ${cluster.name}: `)].flat();
}
