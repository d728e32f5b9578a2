import { constants, existsSync } from 'node:fs';
import { access, statfs } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Config } from '../config.ts';
import { about, type Finding } from './finding.ts';

const { ok, advice, problem } = about('Disk');

/** PostgreSQL's write-ahead log alone may grow to this, and PostgreSQL stops when it cannot write it. */
const LEAST_BYTES = 2 ** 30;
const LEAST_SHARE = 0.1;

export async function checkDisks({ DATABASE_URL, DATA_DIR, BACKUP_DIR }: Config): Promise<Finding[]> {
  const findings = DATABASE_URL ? [ok('That of your own PostgreSQL cannot be seen from here. Watch it there.')] : [];
  for (const folder of [DATABASE_URL ? undefined : DATA_DIR, BACKUP_DIR]) {
    if (folder === undefined) continue;
    const existing = nearestExisting(folder);
    if (folder === BACKUP_DIR && !(await canWriteIn(existing))) {
      findings.push(
        problem(`This user cannot write in ${existing}. The server’s user must be able to, for BACKUP_DIR.`),
      );
      continue;
    }
    const { bsize, bavail, blocks } = await statfs(existing);
    findings.push(judgeSpace(folder, bavail * bsize, blocks * bsize));
  }
  return findings;
}

export function judgeSpace(folder: string, free: number, total: number): Finding {
  const state = `${folder} has ${(free / 2 ** 30).toFixed(1)} GiB free.`;
  if (free < LEAST_BYTES) return problem(`${state} Make room now, or move the folder to a larger disk.`);
  return free < total * LEAST_SHARE ? advice(`${state} That is under a tenth of its disk: make room soon.`) : ok(state);
}

function canWriteIn(folder: string): Promise<boolean> {
  // The closing "/." makes it fail for a file.
  return access(`${folder}/.`, constants.W_OK).then(
    () => true,
    () => false,
  );
}

function nearestExisting(folder: string): string {
  return existsSync(folder) || dirname(folder) === folder ? folder : nearestExisting(dirname(folder));
}
