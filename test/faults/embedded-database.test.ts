import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { OperatorError } from '../../src/core/errors.ts';
import {
  type EmbeddedDatabase,
  type EmbeddedDatabaseOptions,
  openEmbeddedDatabase,
} from '../../src/platform/database/embedded/embedded-database.ts';
import { isAlive } from '../../src/platform/database/embedded/processes.ts';
import type { Ending } from './embedded-user.ts';

const SOON = { timeout: 60_000, interval: 10 };
const NOTES = [{ text: 'kept' }];

let scratch: string;
let template: string;

beforeAll(async () => {
  scratch = fs.mkdtempSync(join(tmpdir(), 'todoql-embedded-'));
  template = join(scratch, 'template');
  const database = await openEmbeddedDatabase({ dataDir: template });
  await query(database.url, "create table notes as select 'kept' as text");
  await database.close();
});

afterAll(() => fs.rmSync(scratch, { recursive: true, force: true }));

function emptyFolder(): string {
  const folder = fs.mkdtempSync(join(scratch, 'data-'));
  onTestFinished(() => fs.rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A data folder that holds the table `notes`. Copying is quicker than initdb. */
function usedFolder(source: string = template): string {
  const folder = emptyFolder();
  fs.cpSync(source, folder, { recursive: true });
  return folder;
}

async function open(dataDir: string, options: Partial<EmbeddedDatabaseOptions> = {}): Promise<EmbeddedDatabase> {
  const database = await openEmbeddedDatabase({ dataDir, ...options });
  onTestFinished(() => database.close());
  return database;
}

async function refusal(dataDir: string): Promise<string> {
  const error = await open(dataDir).catch((reason: unknown) => reason);
  expect(error).toBeInstanceOf(OperatorError);
  return String(error);
}

async function connect(url: string): Promise<pg.Client> {
  const client = new pg.Client(url).on('error', () => {});
  await client.connect();
  return client;
}

async function query(url: string, sql: string, values: unknown[] = []): Promise<Record<string, unknown>[]> {
  const client = await connect(url);
  return (await client.query(sql, values).finally(() => client.end())).rows;
}

function notes(url: string): Promise<unknown> {
  return query(url, 'select text from notes');
}

function pidFile(dataDir: string): string {
  return join(dataDir, 'postgres', 'postmaster.pid');
}

function postmasterPid(dataDir: string): number {
  return parseInt(fs.readFileSync(pidFile(dataDir), 'utf8'), 10);
}

function isRunning(dataDir: string): boolean {
  return fs.existsSync(pidFile(dataDir));
}

interface UserProcess {
  readonly child: ChildProcess;
  readonly exited: Promise<unknown[]>;
  nextLine(): Promise<string>;
}

function spawnUser(dataDir: string, ending: Ending = 'close when told'): UserProcess {
  const child = spawn(process.execPath, [join(import.meta.dirname, 'embedded-user.ts'), dataDir, ending], {
    stdio: ['pipe', 'pipe', 'inherit'],
    detached: true,
  });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const exited = once(child, 'exit');
  onTestFinished(async () => {
    child.stdin.end();
    await exited;
  });
  return { child, exited, nextLine: async () => (await lines.next()).value ?? '' };
}

async function kill({ child, exited }: UserProcess): Promise<void> {
  child.kill('SIGKILL');
  await exited;
}

async function occupyPort(url: string): Promise<void> {
  const server = createServer((socket) => socket.destroy());
  onTestFinished(() => void server.close());
  // Retried without a pause for timers, so that the watchdog cannot get there first.
  for (;;) {
    try {
      await once(server.listen(Number(new URL(url).port), '127.0.0.1'), 'listening');
      return;
    } catch {}
  }
}

describe('a first start', () => {
  it('gives a private, durable, UTF-8 database, even at a long and awkward path', async () => {
    const dataDir = join(emptyFolder(), `it's "my" $HOME é`, ...Array(6).fill('long '.repeat(40).trim()));
    const { url } = await open(dataDir);

    const [settings] = await query(
      url,
      `select current_setting('fsync') as fsync, current_setting('listen_addresses') as address,
        current_setting('max_connections') as connections, current_setting('jit') as jit, upper('é') as upper`,
    );
    expect(settings).toEqual({ fsync: 'on', address: '127.0.0.1', connections: '200', jit: 'off', upper: 'É' });
    await query(url, 'create database another');
    await expect(notes(url.replace(new URL(url).password, 'guess'))).rejects.toThrow('authentication failed');
    expect(fs.statSync(dataDir).mode & 0o777).toBe(0o700);
    expect(fs.statSync(join(dataDir, 'postgres-password')).mode & 0o777).toBe(0o600);
  });

  it('succeeds for each of several processes that race to it', async () => {
    const dataDir = join(emptyFolder(), 'new');
    const users = [1, 2, 3, 4].map(() => spawnUser(dataDir));

    const urls = new Set(await Promise.all(users.map((user) => user.nextLine())));
    expect([...urls]).toEqual([expect.stringMatching(/^postgres:/)]);

    for (const { child } of users) child.stdin?.end();
    expect(await Promise.all(users.map(({ exited }) => exited))).toEqual(users.map(() => [0, null]));
    expect(isRunning(dataDir)).toBe(false);
  });

  it('is not blocked by one that was killed during initdb', async () => {
    const dataDir = emptyFolder();
    const drafts = (): string[] => fs.readdirSync(dataDir).filter((name) => name.includes('draft'));
    const user = spawnUser(dataDir);
    await vi.waitUntil(() => drafts().some((name) => fs.existsSync(join(dataDir, name, 'cluster/PG_VERSION'))), SOON);
    await kill(user);

    const { url } = await open(dataDir);
    expect(await query(url, 'select 1 as one')).toEqual([{ one: 1 }]);
  });
});

describe('sharing', () => {
  it('stops the database when the last user closes, and keeps the data', async () => {
    const dataDir = usedFolder();
    const [first, second] = await Promise.all([open(dataDir), open(dataDir)]);

    await first.close();
    await first.close();
    expect(await notes(second.url)).toEqual(NOTES);
    await second.close();
    expect(isRunning(dataDir)).toBe(false);
    expect(await notes((await open(dataDir)).url)).toEqual(NOTES);
  });

  it('joins the database that a killed user left, and does not count that user', async () => {
    const dataDir = usedFolder();
    const user = spawnUser(dataDir);
    await user.nextLine();
    const pid = postmasterPid(dataDir);
    await kill(user);

    const database = await open(dataDir);
    expect(postmasterPid(dataDir)).toBe(pid);
    await database.close();
    expect(isRunning(dataDir)).toBe(false);
  });

  it.each<Ending>(['exit', 'run out of work'])('lets a process %s without closing', async (ending) => {
    const dataDir = usedFolder();
    const database = await open(dataDir);
    expect(await spawnUser(dataDir, ending).exited).toEqual([0, null]);
    expect(await notes(database.url)).toEqual(NOTES);
    await database.close();

    expect(await spawnUser(dataDir, ending).exited).toEqual([0, null]);
    expect(isRunning(dataDir)).toBe(false);
  });

  it('keeps Ctrl-C away from PostgreSQL', async () => {
    const dataDir = usedFolder();
    const user = spawnUser(dataDir);
    const client = await connect(await user.nextLine());

    process.kill(-Number(user.child.pid), 'SIGINT');
    expect(await user.nextLine()).toBe('draining');
    expect((await client.query('select text from notes')).rows).toEqual(NOTES);
    expect(fs.readFileSync(join(dataDir, 'postgres.log'), 'utf8').split('starting').at(-1)).not.toContain('shutdown');
  });

  it('installs no signal handler, and leaves no listener behind', async () => {
    const count = (events: string[]): number[] => events.map((event) => process.listenerCount(event));
    const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'];
    const before = { signals: count(signals), exit: count(['exit']) };

    const database = await open(usedFolder());
    expect(count(signals)).toEqual(before.signals);
    await database.close();
    expect(count(['exit'])).toEqual(before.exit);
  });

  it('treats a copy of a folder in use as a database of its own', async () => {
    const dataDir = usedFolder();
    const original = await open(dataDir);
    const copyDir = usedFolder(dataDir);

    const copy = await open(copyDir);
    await query(copy.url, 'delete from notes');
    await copy.close();
    expect(isRunning(copyDir)).toBe(false);
    expect(await notes(original.url)).toEqual(NOTES);
  });

  it('refuses a folder that another container uses, until that one falls silent', async () => {
    const dataDir = usedFolder();
    const users = join(dataDir, 'postgres-users');
    const entry = join(users, `1_1_elsewhere_${fs.statSync(users, { bigint: true }).ino}_1`);
    fs.writeFileSync(entry, '');
    const heartbeat = setInterval(() => fs.writeFileSync(entry, ''), 250);

    expect(await refusal(dataDir).finally(() => clearInterval(heartbeat))).toContain('another container');
    fs.utimesSync(entry, 0, 0);
    expect(await notes((await open(dataDir)).url)).toEqual(NOTES);
  });
});

describe('recovery', () => {
  it('brings a killed PostgreSQL back for every user, though a busy backend lingers', async () => {
    const dataDir = usedFolder();
    const onRestart = vi.fn();
    const { url } = await open(dataDir, { onRestart });
    await open(dataDir, { onRestart });
    await query(url, "insert into notes values ('acknowledged')");
    (await connect(url)).query('do $$ begin loop end loop; end $$').catch(() => {});
    const busy = "select pid from pg_stat_activity where state = 'active' and query like 'do %'";
    const { pid: backend } = await vi.waitUntil(async () => (await query(url, busy))[0], SOON);

    process.kill(postmasterPid(dataDir), 'SIGKILL');
    await vi.waitFor(() => expect(onRestart).toHaveBeenCalledTimes(2), SOON);
    expect(await notes(url)).toEqual([...NOTES, { text: 'acknowledged' }]);
    expect(isAlive(Number(backend))).toBe(false);
  });

  it('brings back a PostgreSQL that was told to stop and waits on an idle connection', async () => {
    const dataDir = usedFolder();
    const onRestart = vi.fn();
    const { url } = await open(dataDir, { onRestart });
    await connect(url);

    process.kill(postmasterPid(dataDir), 'SIGTERM');
    await vi.waitFor(() => expect(onRestart).toHaveBeenCalledOnce(), SOON);
    expect(await notes(url)).toEqual(NOTES);
  });

  it('reports the loss when the port has been taken, and moves to another at the next start', async () => {
    const dataDir = usedFolder();
    const onLost = vi.fn();
    const database = await open(dataDir, { onLost });

    process.kill(postmasterPid(dataDir), 'SIGKILL');
    await occupyPort(database.url);
    await vi.waitFor(() => expect(onLost).toHaveBeenCalledOnce(), SOON);
    expect(String(onLost.mock.lastCall)).toContain('Address already in use');
    await database.close();
    expect(await notes((await open(dataDir)).url)).toEqual(NOTES);
  });

  it('starts over a stale pid file, and leaves alone the process that now has its pid', async () => {
    const dataDir = usedFolder();
    const bystander = spawn(process.execPath, ['-e', 'process.stdin.resume()']);
    const exited = once(bystander, 'exit');
    fs.writeFileSync(pidFile(dataDir), `${bystander.pid}\n${dataDir}\n1\n1\n\n127.0.0.1\n\nready   \n`);

    const database = await open(dataDir);
    expect(await notes(database.url)).toEqual(NOTES);
    await database.close();
    bystander.stdin.end();
    expect(await exited).toEqual([0, null]);
  });

  it('replaces a lost password, but not while others depend on it', async () => {
    const dataDir = usedFolder();
    const first = await open(dataDir);
    fs.rmSync(join(dataDir, 'postgres-password'));

    expect(await refusal(dataDir)).toContain('postgres-password is missing or wrong');
    expect(await notes(first.url)).toEqual(NOTES);
    await first.close();
    const second = await open(dataDir);
    expect(await notes(second.url)).toEqual(NOTES);
    expect(new URL(second.url).password).toMatch(/^[0-9a-f]{48}$/);
  });
});

describe('what an operator must mend', () => {
  it('names DATA_DIR when the folder cannot be made', async () => {
    const file = join(emptyFolder(), 'file');
    fs.writeFileSync(file, '');
    expect(await refusal(join(file, 'data'))).toContain('Set DATA_DIR');
  });

  it('leaves a cluster of another major untouched', async () => {
    const dataDir = usedFolder();
    const versionFile = join(dataDir, 'postgres', 'PG_VERSION');
    fs.writeFileSync(versionFile, '17\n');

    expect(await refusal(dataDir)).toMatch(/made by PostgreSQL 17.*POSTGRES_BIN.*todoql backup.*todoql restore/s);
    expect(fs.readFileSync(versionFile, 'utf8')).toBe('17\n');
  });

  it('leaves a folder of unknown files untouched', async () => {
    const dataDir = emptyFolder();
    fs.mkdirSync(join(dataDir, 'postgres', 'precious'), { recursive: true });

    expect(await refusal(dataDir)).toContain('PG_VERSION is missing');
    expect(fs.readdirSync(join(dataDir, 'postgres'))).toEqual(['precious']);
  });

  it("passes on PostgreSQL's reason for not starting", async () => {
    const dataDir = usedFolder();
    fs.appendFileSync(join(dataDir, 'postgres', 'postgresql.conf'), 'shared_buffers = plenty\n');

    expect(await refusal(dataDir)).toContain('invalid value for parameter "shared_buffers"');
    expect(fs.readdirSync(join(dataDir, 'postgres-users'))).toEqual([]);
  });
});

describe("PostgreSQL's log", () => {
  it('records no statement, parameter or value', async () => {
    const dataDir = usedFolder();
    const database = await open(dataDir);
    await expect(query(database.url, "select 'secret'::uuid")).rejects.toThrow('secret');
    await expect(query(database.url, 'select $1::int', ['secret'])).rejects.toThrow('secret');
    await expect(query(database.url, "select 'secret', pg_terminate_backend(pg_backend_pid())")).rejects.toThrow();
    await database.close();

    const log = fs.readFileSync(join(dataDir, 'postgres.log'), 'utf8');
    expect(log).toContain('terminating connection');
    expect(log).not.toContain('secret');
  });

  it('is cut back while PostgreSQL runs', async () => {
    const dataDir = usedFolder();
    const { url } = await open(dataDir);
    const log = join(dataDir, 'postgres.log');

    await query(url, "do $$ begin raise log '%', repeat('x', 3000000); end $$");
    await vi.waitUntil(() => fs.existsSync(`${log}.old`), SOON);
    await query(url, "do $$ begin raise log 'afterwards'; end $$");
    expect(fs.readFileSync(log, 'utf8')).toContain('afterwards');
    expect(fs.statSync(log).size + fs.statSync(`${log}.old`).size).toBeLessThan(1_100_000);
  });
});
