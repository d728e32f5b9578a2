import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, realpathSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

/**
 * Returns a root folder with what the Dockerfile's base image has: Debian 12, Node 24, npm and the user `node`. So the
 * test needs no registry of images. It is made once.
 */
export function standInRoot() {
  const root = join(tmpdir(), `todoql-stand-in-${process.version}`);
  if (existsSync(root)) return root;
  const draft = `${root}.${process.pid}`;
  try {
    execFileSync('debootstrap', ['--variant=minbase', '--include=libstdc++6', 'bookworm', draft]);
    rmSync(join(draft, 'var/cache/apt'), { recursive: true });
    execFileSync('chroot', [draft, 'useradd', '--uid', '1000', '--create-home', 'node']);
    cpSync(process.execPath, join(draft, 'usr/local/bin/node'));
    const npm = dirname(dirname(realpathSync(execFileSync('which', ['npm'], { encoding: 'utf8' }).trim())));
    cpSync(npm, join(draft, 'usr/local/lib/node_modules/npm'), { recursive: true, verbatimSymlinks: true });
    symlinkSync('../lib/node_modules/npm/bin/npm-cli.js', join(draft, 'usr/local/bin/npm'));
    renameSync(draft, root);
  } finally {
    execFileSync('rm', ['-rf', '--one-file-system', draft]);
  }
  return root;
}
