import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { start } from '../src/index.ts';
import { newDatabase } from './support/database.ts';
import { scratchFolder, todoql } from './support/process.ts';
import { clientsOf, TEST_SETTINGS } from './support/server.ts';

const SETTINGS = { ...TEST_SETTINGS, LOG_LEVEL: 'silent' };
const signalHandlers = () => ['SIGINT', 'SIGTERM', 'SIGHUP'].map((signal) => process.listenerCount(signal));

test('start() runs on the settings and plugins that it is given, with no signal handlers, until close()', async () => {
  vi.stubEnv('DATABASE_URL', 'not even a URL');
  onTestFinished(() => void vi.unstubAllEnvs());
  const [DATA_DIR, before] = [scratchFolder(), signalHandlers()];
  const plugin = { onExecute: vi.fn(), onDispose: vi.fn() };

  const first = await start({ settings: { ...SETTINGS, DATA_DIR }, plugins: [plugin] });
  onTestFinished(first.close);
  expect(first.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/graphql$/);
  const admin = await clientsOf(new URL(first.url).origin).admin();
  const todo = await admin.createTodo();
  expect([signalHandlers(), plugin.onExecute.mock.calls.length]).toEqual([before, 2]);
  expect((await todoql(['user', 'list'], { env: { DATA_DIR } })).stdout).toContain(admin.user.id);

  await first.close();
  await expect(fetch(first.url)).rejects.toThrow();
  expect([existsSync(join(DATA_DIR, 'postgres/postmaster.pid')), plugin.onDispose.mock.calls.length]).toEqual([
    false,
    1,
  ]);

  const second = await start({ settings: { ...SETTINGS, DATA_DIR } });
  onTestFinished(second.close);
  expect(await admin.at({ url: new URL(second.url).origin }).allTodos()).toEqual([todo]);
});

test('start() without settings reads the environment', async () => {
  const settings = { ...SETTINGS, DATABASE_URL: (await newDatabase()).url };
  for (const [name, value] of Object.entries(settings)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
  const server = await start();
  onTestFinished(server.close);
  expect((await clientsOf(new URL(server.url).origin).admin()).user.role).toBe('ADMIN');
});

test('start() rejects a bad setting by its name', async () => {
  await expect(start({ settings: { PORT: 'eighty' } })).rejects.toThrow('PORT: Must be a whole number');
});
