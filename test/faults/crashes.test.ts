import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { embeddedFolder, signalAll } from '../support/postgres.ts';
import { spawnServer } from '../support/process.ts';
import { readyStatus, Writers } from '../support/writers.ts';

async function serverUnderLoad() {
  const data = await embeddedFolder();
  const server = await spawnServer(data.settings);
  const writers = new Writers(await server.admin());
  await writers.progress();
  return { data, server, writers };
}

async function restart(data, writers) {
  const server = await spawnServer(data.settings);
  writers.client = writers.client.at(server);
  await writers.progress();
  return server;
}

test('acknowledged writes survive kill -9 of the server, and then of the server and PostgreSQL together', async () => {
  const { data, server, writers } = await serverUnderLoad();
  await server.stop('SIGKILL');
  const second = await restart(data, writers);

  signalAll([second.child.pid, ...data.processes()], 'SIGKILL');
  await second.exited;
  const third = await restart(data, writers);

  await writers.verify();
  expect(data.log()).toContain('automatic recovery in progress');
  expect((await third.stop()).code).toBe(0);
  expect(data.processes()).toEqual([]);
});

test('a server brings its embedded PostgreSQL back after kill -9 of all of it, its main process or one other', async () => {
  const { data, server, writers } = await serverUnderLoad();
  const recoveries = () => data.log().match(/automatic recovery in progress/g)?.length ?? 0;

  for (const victims of [data.processes, () => [data.postmaster().pid], data.checkpointer]) {
    const before = recoveries();
    signalAll(victims(), 'SIGKILL');
    await expect.poll(recoveries).toBeGreaterThan(before);
    await writers.progress();
  }

  await writers.verify();
  expect(writers.failureCodes).toEqual(['UNAVAILABLE']);
  expect(await readyStatus(server)).toBe(200);
  expect(server.output.stdout).toContain('the embedded PostgreSQL died, and was started again');
});

test('a server exits non-zero when its embedded PostgreSQL dies and cannot start again', async () => {
  const { data, server, writers } = await serverUnderLoad();
  const settingsFile = join(data.folder, 'postgresql.auto.conf');
  writeFileSync(settingsFile, 'shared_buffers = nonsense\n');
  signalAll(data.processes(), 'SIGKILL');

  const { code, stderr } = await server.exited;
  expect(code).toBe(1);
  expect(stderr).toMatch(/todoql: The embedded database did not start.*shared_buffers/s);

  writeFileSync(settingsFile, '');
  await restart(data, writers);
  await writers.verify();
});
