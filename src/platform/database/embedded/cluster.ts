import * as fs from 'node:fs';
import { join } from 'node:path';
import { OperatorError } from '../../../core/errors.ts';
import { claimFolder } from './account.ts';
import { majorOf, packagedMajor, USE_EXTERNAL } from './binaries.ts';
import { syncFolder } from './files.ts';
import { type Binaries, findInstalled } from './installed.ts';
import { generatePassword, SUPERUSER, savePassword } from './login.ts';
import { FOLDER, HERE, run, type Site } from './programs.ts';

export interface Cluster extends Site {
  /** Appears in the title of each of the cluster's processes. A copy of the folder gets a different name. */
  readonly name: string;
  readonly passwordFile: string;
  readonly logFile: string;
}

const DRAFT_PREFIX = 'postgres-draft-';
const FIRST_WITH_BUILTIN_LOCALE = 17;

/** Returns the cluster in `dataDir`, and creates it if there is none. The caller must hold the lock (see lock.ts). */
export async function prepareCluster(dataDir: string, binaries: Binaries): Promise<Cluster> {
  const { binDir, major } = binaries;
  const folder = join(dataDir, 'postgres');
  const passwordFile = join(dataDir, 'postgres-password');
  if (!fs.existsSync(folder) || fs.readdirSync(folder).length === 0) {
    await create(dataDir, folder, binaries, passwordFile);
  }
  checkVersion(folder, major);
  const { dev, ino } = fs.statSync(folder, { bigint: true });
  return {
    folder,
    binDir,
    account: claimFolder(folder),
    name: `todoql-${dev}-${ino}-db`,
    passwordFile,
    logFile: join(dataDir, 'postgres.log'),
  };
}

/**
 * Builds the cluster in a draft folder and then renames it. So a cluster in `folder` is always complete, and never has
 * to be removed.
 */
async function create(
  dataDir: string,
  folder: string,
  { binDir, major }: Binaries,
  passwordFile: string,
): Promise<void> {
  const draft = fs.mkdtempSync(join(dataDir, DRAFT_PREFIX));
  try {
    const password = generatePassword();
    const cluster = join(draft, 'cluster');
    fs.mkdirSync(cluster, 0o700);
    fs.writeFileSync(join(draft, 'password'), password, { mode: 0o600 });
    const { ok, stderr } = await run({ folder: cluster, binDir, account: claimFolder(draft) }, 'initdb', [
      ...HERE,
      `--username=${SUPERUSER}`,
      `--pwfile=${FOLDER}/../password`,
      '--auth=scram-sha-256',
      '--encoding=UTF8',
      '--locale=C',
      // Neither kind of locale depends on the system's libraries, so the folder opens on any machine.
      ...(Number(major) >= FIRST_WITH_BUILTIN_LOCALE ? ['--locale-provider=builtin', '--builtin-locale=C.UTF-8'] : []),
    ]);
    if (!ok) {
      throw new OperatorError(`The embedded database could not be created. Mend this, or ${USE_EXTERNAL}:\n${stderr}`);
    }
    savePassword(passwordFile, password);
    if (fs.existsSync(folder)) fs.rmdirSync(folder);
    fs.renameSync(cluster, folder);
    syncFolder(dataDir);
  } finally {
    removeDrafts(dataDir);
  }
}

function removeDrafts(dataDir: string): void {
  for (const name of fs.readdirSync(dataDir).filter((entry) => entry.startsWith(DRAFT_PREFIX))) {
    try {
      fs.rmSync(join(dataDir, name), { recursive: true, force: true });
    } catch {
      // The initdb of an interrupted start is still writing there. The folder does no harm.
    }
  }
}

function checkVersion(folder: string, major: string): void {
  const found = majorOf(folder);
  if (!found) {
    throw new OperatorError(
      `${folder} holds files but no PostgreSQL cluster (PG_VERSION is missing). Move it away, or set another DATA_DIR.`,
    );
  }
  if (found === major) return;
  throw new OperatorError(
    `${folder} was made by PostgreSQL ${found}, and the programs at hand are those of ${major}. Nothing was changed.
  1. ${howToRun(found)}. That is enough to go on with ${found}.
  2. To move to ${major}, stop the server and run "todoql backup FILE" with that setting.
  3. Then run "todoql restore FILE" with the present setting and an empty DATA_DIR.`,
  );
}

function howToRun(major: string): string {
  if (packagedMajor() === major) return 'Unset POSTGRES_BIN';
  const fitting = findInstalled().find((installed) => installed.major === major);
  return fitting
    ? `Set POSTGRES_BIN=${fitting.binDir}`
    : `Install PostgreSQL ${major}, and set POSTGRES_BIN to the folder of its programs`;
}
