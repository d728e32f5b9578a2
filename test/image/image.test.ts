import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { freePort } from '../proxies/daemons.ts';
import { launch, ROOT, scratchFolder, spawnServer, succeeded } from '../support/process.ts';
import { standInRoot } from './stand-in.ts';

const npmSetting = (name) => execFileSync('npm', ['config', 'get', name], { encoding: 'utf8' }).trim();

/** Builds the Dockerfile as it stands, with Buildah in a chroot, which needs root but no daemon. */
async function buildImage() {
  const storage = scratchFolder();
  const BUILDAH = ['buildah', '--storage-driver=vfs', `--root=${storage}/root`, `--runroot=${storage}/run`];
  const env = { BUILDAH_ISOLATION: 'chroot', BUILDAH_FORMAT: 'docker' };
  const buildah = async (...args) => succeeded(await launch([...BUILDAH, ...args], { env }).exited).stdout.trim();

  const base = await buildah('from', 'scratch');
  execFileSync('cp', ['-a', `${standInRoot()}/.`, await buildah('mount', base)]);
  const npm = [
    `npm_config_registry=${npmSetting('registry')}`,
    'npm_config_prefer_offline=true',
    'npm_config_audit=false',
  ];
  const settings = ['PATH=/usr/local/bin:/usr/sbin:/usr/bin', 'NODE_USE_SYSTEM_CA=1', ...npm];
  await buildah('config', ...settings.map((setting) => `--env=${setting}`), base);
  const [, baseName] = /^FROM (\S+)/m.exec(readFileSync(join(ROOT, 'Dockerfile'), 'utf8'));
  await buildah('commit', '--rm', base, `docker.io/library/${baseName}`);

  // The build reaches the npm registry as this machine does, and shares its cache.
  const volumes = [`${npmSetting('cache')}:/root/.npm`, '/etc/ssl/certs:/etc/ssl/certs:ro'];
  await buildah(
    'build',
    '--pull-never',
    '--ulimit=nofile=4096:4096',
    ...volumes.map((volume) => `--volume=${volume}`),
    '--tag=todoql',
    ROOT,
  );
  const { config } = JSON.parse(await buildah('inspect', '--type=image', 'todoql')).Docker;
  return { config, container: await buildah('from', '--pull-never', 'todoql'), buildah, BUILDAH };
}

test('the image serves the app, passes its own health check, and keeps a todo through a restart', async () => {
  const { config, container, buildah, BUILDAH } = await buildImage();
  const flags = ['--env=HOST=127.0.0.1', `--env=PORT=${await freePort()}`];
  const inside = ['run', '--isolation=chroot', ...flags, container, '--'];
  // Buildah passes no signal on, so a shell notes the server's pid before it becomes the image's own command.
  const command = [
    ...BUILDAH,
    ...inside,
    'sh',
    '-c',
    'echo $$ >pid; exec "$@"',
    'sh',
    ...config.Entrypoint,
    ...config.Cmd,
  ];
  const start = async () => {
    const server = await spawnServer({}, { command });
    const pid = Number(await buildah(...inside, 'cat', 'pid'));
    const stop = () => {
      if (server.child.exitCode === null) process.kill(pid);
      return server.exited;
    };
    onTestFinished(stop);
    return { ...server, stop };
  };

  const first = await start();
  const admin = await first.anonymous.logIn('admin@localhost', await buildah(...inside, 'cat', 'admin-password'));
  const { id } = await admin.createTodo({ title: 'Kept' });
  const app = await (await fetch(`${first.url}/app/`)).text();
  const script = await fetch(new URL(/<script [^>]*src="([^"]+)"/.exec(app)[1], `${first.url}/app/`));
  expect(await script.text()).toContain('Add a todo');
  await buildah(...inside, ...config.Healthcheck.Test.slice(1));
  expect(await buildah(...inside, 'todoql', 'user', 'list')).toContain('admin@localhost');
  succeeded(await first.stop());

  expect(await admin.at(await start()).allTodos()).toMatchObject([{ id, title: 'Kept' }]);
  expect(await buildah(...inside, 'id', '-u')).toBe('1000');
  expect((await buildah(...inside, 'ls', '/app/node_modules')).split('\n')).toSatisfy(
    (names) => names.includes('graphql') && !names.some((name) => name.endsWith('typescript')),
  );
});
