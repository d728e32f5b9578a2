import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { newDatabase } from '../support/database.ts';
import { launch, logOf, spawnServer, succeeded, TODOQL } from '../support/process.ts';

// Each line holds this, so that a few hundred fill a pipe.
const LONG_ID = { 'x-request-id': 'x'.repeat(128) };

test.each([
  ['reader has left', TODOQL, (child) => child.stdout.destroy()],
  ['reader has stalled', TODOQL, (child) => child.stdout.pause()],
  ['disk is full', ['sh', '-c', 'exec "$@" > /dev/full', 'sh', ...TODOQL], () => {}],
])('a server answers, and exits 0, while its log’s %s', async (_, command, fail) => {
  const server = await spawnServer({ DATABASE_URL: (await newDatabase()).url }, { command });
  // One that hangs on its way out would hear no other signal.
  onTestFinished(() => void server.child.kill('SIGKILL'));
  const user = (await server.admin()).with(LONG_ID);
  const todo = await user.createTodo();
  fail(server.child);

  for (let batch = 0; batch < 50; batch++) {
    expect(await Promise.all(Array.from({ length: 40 }, () => user.todo(todo.id)))).toEqual(Array(40).fill(todo));
  }
  server.child.kill('SIGTERM');
  expect(await once(server.child, 'exit')).toEqual([0, null]);
});

function logging(script) {
  const input = `
    import { setTimeout as sleep } from 'node:timers/promises';
    import { createLogger } from '${new URL('../../src/platform/logging/logger.ts', import.meta.url)}';
    const logger = await createLogger('info');
    ${script}`;
  return launch([process.execPath, '--input-type=module'], { input });
}

test.each([
  ['runs out of work', ''],
  ['exits', 'process.exit()'],
  ['crashes', 'throw new Error()'],
  ['is killed after a fatal line', `logger.fatal('last'); process.kill(process.pid, 'SIGKILL')`],
])('the log has every line, in order, when the process %s', async (_, end) => {
  const { stdout } = await logging(`
    for (let index = 0; index < 500; index++) logger.info({ index }, '牛乳');
    ${end}`).exited;
  const lines = logOf(stdout).filter(({ msg }) => msg === '牛乳');
  expect(lines.map(({ index }) => index)).toEqual([...Array(500).keys()]);
});

test('a reader that stalls loses whole lines beyond 16 MB, and gets the later ones', async () => {
  const { child, exited, output } = logging(`
    for (let index = 0; index < 30_000; index++) logger.info('x'.repeat(1000));
    console.error('written');
    while (process.stdout.writableLength) await sleep(10);
    logger.info('later');`);
  child.stdout.pause();
  await expect.poll(() => output.stderr).toBe('written\n');
  child.stdout.resume();

  const { stdout } = succeeded(await exited);
  expect(Math.floor(stdout.length / 2 ** 20)).toBe(16);
  expect(logOf(stdout).at(-1).msg).toBe('later');
});

test.each([
  ['as it ends', ''],
  ['before it ends', 'await sleep(200)'],
])('a process exits 0 if it finds %s that the reader has left', async (_, wait) => {
  const { child, exited } = logging(`logger.info('unread'); ${wait}`);
  child.stdout.destroy();
  expect(await exited).toMatchObject({ code: 0, stderr: '' });
});
