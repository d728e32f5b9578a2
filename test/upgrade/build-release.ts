import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** 0.1.0, whose database, data folder, backups, cursors and tokens every later release must accept. */
const RELEASE = '49d014e';

/** Builds the release from git, once, and returns its folder. */
export function buildRelease(): string {
  const root = join(import.meta.dirname, '../..');
  // Outside the checkout, or it would find today's packages where it lacks its own.
  const folder = join(tmpdir(), `todoql-release-${RELEASE}-${process.getuid?.()}`);
  if (existsSync(join(folder, 'dist/src/cli.js'))) return folder;

  const draft = `${folder}.${process.pid}`;
  mkdirSync(draft);
  try {
    execFileSync('git', ['archive', '--output', join(draft, 'source.tar'), RELEASE], { cwd: root });
    execFileSync('tar', ['-xf', 'source.tar'], { cwd: draft });
    execFileSync('npm', ['ci', '--prefix', draft, '--no-audit'], { cwd: draft });
    rmSync(folder, { recursive: true, force: true });
    renameSync(draft, folder);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}

export default function setup(project: { provide(name: string, value: string): void }) {
  project.provide('release', buildRelease());
}
