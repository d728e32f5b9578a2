import { type SpawnOptions, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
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

/**
 * The arguments that make the working directory a program's data folder. Linux uses /proc/self/cwd, because PostgreSQL
 * would turn "." into an absolute path, and then need access to every folder above it.
 */
export const HERE = ['-D', process.platform === 'linux' ? '/proc/self/cwd' : '.'];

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
    const child = spawn(join(site.binDir, program), args, {
      ...spawnOptions(site),
      stdio: [input === undefined ? 'ignore' : 'pipe', output ?? 'ignore', output ?? 'pipe'],
    });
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
  spawnSync(join(site.binDir, program), args, { ...spawnOptions(site), stdio: 'ignore' });
}

function spawnOptions({ folder, account }: Site): SpawnOptions {
  // Detached, so that Ctrl-C reaches only the TodoQL server, which finishes its requests before it stops the database.
  return { ...account, cwd: folder, env: { LC_ALL: 'C', TZ: 'UTC' }, detached: true, windowsHide: true };
}
