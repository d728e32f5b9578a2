import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { OLDEST_POSTGRES } from '../../../core/oldest-postgres.ts';

export interface Binaries {
  readonly binDir: string;
  readonly major: string;
}

const EXE = process.platform === 'win32' ? '.exe' : '';

/** Packagers keep each major in a folder of its own, outside PATH: Debian, Red Hat, and Homebrew on ARM and on Intel. */
const PACKAGERS = [
  ['/usr/lib/postgresql', ''],
  ['/usr', 'pgsql-'],
  ['/opt/homebrew/opt', 'postgresql@'],
  ['/usr/local/opt', 'postgresql@'],
] as const;

/** Returns undefined unless `folder` has PostgreSQL's server programs, and they run. */
export function binariesIn(folder: string): Binaries | undefined {
  if (!existsSync(join(folder, `postgres${EXE}`))) return undefined;
  // A folder on PATH may hold a link to this one program alone.
  const binDir = dirname(realpathSync(join(folder, `postgres${EXE}`)));
  if (!['initdb', 'pg_ctl'].every((program) => existsSync(join(binDir, program + EXE)))) return undefined;
  const { stdout } = spawnSync(join(binDir, 'postgres'), ['--version'], { encoding: 'utf8', timeout: 10_000 });
  const major = /\(PostgreSQL\) (\d+)/.exec(stdout ?? '')?.[1];
  return major === undefined ? undefined : { binDir, major };
}

/** Every supported PostgreSQL that is installed in a usual place, the newest first. */
export function findInstalled(): Binaries[] {
  const packaged = PACKAGERS.filter(([parent]) => existsSync(parent)).flatMap(([parent, prefix]) =>
    readdirSync(parent).flatMap((name) => (name.startsWith(prefix) ? join(parent, name, 'bin') : [])),
  );
  // biome-ignore lint/style/noProcessEnv: PATH is the system's, and no setting of ours.
  return [...(process.env.PATH ?? '').split(delimiter).filter(Boolean), ...packaged]
    .flatMap((folder) => binariesIn(folder) ?? [])
    .filter(({ major }) => Number(major) >= OLDEST_POSTGRES)
    .sort((a, b) => Number(b.major) - Number(a.major));
}
