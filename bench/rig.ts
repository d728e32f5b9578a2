import { type ChildProcess, type SpawnOptions, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { migrateUp } from '../src/app/migrator.ts';
import { withDirectConnection } from '../src/platform/database/connecting/direct-connection.ts';
import { type EmbeddedDatabase, openEmbeddedDatabase } from '../src/platform/database/embedded/embedded-database.ts';

/** As `npm start` and the Dockerfile have it. */
const YOUNG_HEAP = '--max-semi-space-size=32';

export const POOL_SIZE = 10;
/** How long a server is left alone before its idle memory is read. */
export const SETTLE_MS = 3000;
const START_MS = 60_000;
const STOP_MS = 30_000;

export interface Server {
  /** Of the GraphQL endpoint. */
  readonly url: string;
  /** Resident megabytes: now, and the most since the start. */
  memory(): { now: number; peak: number };
  isRunning(): boolean;
  stop(): Promise<void>;
}

type Settings = Record<string, string>;

/** Owns all that a run leaves to clean up: a folder, a PostgreSQL in it, and processes. */
export class Rig {
  readonly folder = mkdtempSync(join(tmpdir(), 'todoql-bench-'));
  readonly #secret = randomBytes(32).toString('hex');
  readonly #children = new Set<ChildProcess>();
  readonly #profileFolder: string | undefined;
  readonly #command: string;
  readonly #others: Rig[] = [];
  #database: Promise<EmbeddedDatabase> | undefined;
  #closing: Promise<void> | undefined;
  #started = 0;

  constructor(profileFolder?: string, checkout = join(import.meta.dirname, '..')) {
    this.#profileFolder = profileFolder;
    this.#command = join(checkout, 'dist/src/cli.js');
  }

  /** One for another build of TodoQL, with a PostgreSQL of its own. It closes with this one. */
  beside(checkout: string): Rig {
    const rig = new Rig(this.#profileFolder, checkout);
    this.#others.push(rig);
    return rig;
  }

  async migrate(): Promise<void> {
    await migrateUp(await this.#databaseUrl());
  }

  async sql<Row>(text: string, values: unknown[] = []): Promise<Row[]> {
    return withDirectConnection(await this.#databaseUrl(), async (client) => (await client.query(text, values)).rows);
  }

  /** The compiled server. With a `profileName`, --profile applies to it. */
  startTodoQL(settings: Settings, profileName?: string): Promise<Server> {
    const profile =
      this.#profileFolder && profileName
        ? ['--cpu-prof', `--cpu-prof-dir=${this.#profileFolder}`, `--cpu-prof-name=${profileName}.cpuprofile`]
        : [];
    return this.#start([...profile, YOUNG_HEAP, this.#command], { PORT: '0', RATE_LIMIT_PER_MINUTE: '0', ...settings });
  }

  startPeer(name: string): Promise<Server> {
    return this.#start([join(import.meta.dirname, 'peers', `${name}.js`)], { GRAPHILE_ENV: 'production' });
  }

  spawn(command: string, args: string[], options: SpawnOptions): ChildProcess {
    this.#assertOpen();
    const child = spawn(command, args, { cwd: this.folder, ...options });
    this.#children.add(child);
    return child.on('close', () => this.#children.delete(child));
  }

  close(): Promise<void> {
    this.#closing ??= (async () => {
      await Promise.all([...this.#children].map((child) => this.#stop(child)));
      await Promise.all(this.#others.map((rig) => rig.close()));
      await (await this.#database?.catch(() => undefined))?.close();
      rmSync(this.folder, { recursive: true, force: true });
    })();
    return this.#closing;
  }

  async #databaseUrl(): Promise<string> {
    this.#assertOpen();
    this.#database ??= openEmbeddedDatabase({ dataDir: join(this.folder, 'data') });
    return (await this.#database).url;
  }

  async #start(args: string[], settings: Settings): Promise<Server> {
    const env = {
      NODE_ENV: 'production',
      DATABASE_URL: await this.#databaseUrl(),
      DATABASE_POOL_SIZE: String(POOL_SIZE),
      JWT_SECRET: this.#secret,
      ...settings,
    };
    const log = openSync(join(this.folder, `server-${++this.#started}.log`), 'a');
    const child = this.spawn(process.execPath, args, { env, stdio: ['ignore', log, 'pipe'] });
    closeSync(log);
    const url = await new Promise<string>((resolve, reject) => {
      let said = '';
      const fail = (what: string): void => reject(new Error(`${args.at(-1)} ${what}.\n${said}`));
      child.stderr?.on('data', (text) => {
        said = (said + text).slice(-4000);
        const address = /Address +(http:\/\/127\.0\.0\.1:\d+\/graphql)/.exec(said)?.[1];
        if (address) resolve(address);
      });
      child.on('error', reject).on('close', (code) => fail(`exited with ${code}`));
      setTimeout(fail, START_MS, 'did not start in time').unref();
    });
    return {
      url,
      memory: () => memoryOf(child),
      isRunning: () => this.#children.has(child),
      stop: () => this.#stop(child),
    };
  }

  // SIGTERM first, because Node writes a profile only when it exits by itself.
  async #stop(child: ChildProcess): Promise<void> {
    if (!this.#children.has(child)) return;
    const deadline = setTimeout(() => child.kill('SIGKILL'), STOP_MS);
    await new Promise((resolve) => child.on('close', resolve).kill());
    clearTimeout(deadline);
  }

  #assertOpen(): void {
    if (this.#closing) throw new Error('The run has ended.');
  }
}

function memoryOf({ pid }: ChildProcess): { now: number; peak: number } {
  const status = readFileSync(`/proc/${pid}/status`, 'utf8');
  const megabytes = (name: string): number => (Number(new RegExp(`${name}:\\s+(\\d+)`).exec(status)?.[1]) * 1024) / 1e6;
  return { now: megabytes('VmRSS'), peak: megabytes('VmHWM') };
}
