import { type IOType, type SpawnOptions, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { OperatorError } from '../../../core/errors.ts';
import type { Account } from './account.ts';
import { USE_EXTERNAL } from './binaries.ts';

/** A folder that PostgreSQL's programs work on, and how to run them there. */
export interface Site {
  readonly folder: string;
  readonly binDir: string;
  readonly account: Account;
}

export interface Outcome {
  readonly ok: boolean;
  readonly stderr: string;
}

type Program = 'initdb' | 'pg_ctl' | 'postgres';

const IS_LINUX = process.platform === 'linux';

/**
 * How a program names its site's folder. PostgreSQL would turn "." into an absolute path, and then need access to every
 * folder above it. So on Linux it inherits the open folder. /proc/self/cwd would not do: PostgreSQL 15 leaves its
 * working directory as it starts, and cannot return without that access.
 */
export const FOLDER = IS_LINUX ? '/proc/self/fd/3' : '.';
export const HERE = ['-D', FOLDER];

/**
 * Runs a PostgreSQL program. If `output` (a file descriptor) is given, the program and any processes that it leaves
 * running write to it.
 */
export async function run(
  site: Site,
  program: Program,
  args: readonly string[],
  { input, output }: { input?: string; output?: number } = {},
): Promise<Outcome> {
  try {
    const child = inSite(
      site,
      [input === undefined ? 'ignore' : 'pipe', output ?? 'ignore', output ?? 'pipe'],
      (options) => spawn(join(site.binDir, program), args, options),
    );
    let stderr = '';
    child.stderr?.setEncoding('utf8').on('data', (text: string) => {
      stderr += text;
    });
    // Ignores write errors: a program that exits before it has read its input gives the reason in its own output.
    child.stdin?.on('error', () => {}).end(input);
    const [status] = await once(child, 'close');
    return { ok: status === 0, stderr: stderr.trim() };
  } catch (cause) {
    throw new OperatorError(
      `The embedded database's ${program} cannot be run (${String(cause)}). Under root, the user nobody must be able to read it. npm's build needs glibc, which Alpine lacks: there, set POSTGRES_BIN to an installed PostgreSQL. Or ${USE_EXTERNAL}.`,
      { cause },
    );
  }
}

export function runAtExit(site: Site, program: Program, args: readonly string[]): void {
  inSite(site, ['ignore', 'ignore', 'ignore'], (options) => spawnSync(join(site.binDir, program), args, options));
}

function inSite<T>({ folder, account }: Site, streams: (IOType | number)[], start: (options: SpawnOptions) => T): T {
  const inherited = IS_LINUX ? [openSync(folder, 'r')] : [];
  const stdio = [...streams, ...inherited];
  try {
    // Detached, so that Ctrl-C reaches only the TodoQL server, which finishes its requests before it stops the database.
    return start({
      ...account,
      stdio,
      cwd: folder,
      env: { LC_ALL: 'C', TZ: 'UTC' },
      detached: true,
      windowsHide: true,
    });
  } finally {
    for (const descriptor of inherited) closeSync(descriptor);
  }
}
