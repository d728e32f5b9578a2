import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { botIn } from '../support/automation.ts';
import { newDatabase } from '../support/database.ts';
import { eventsOf } from '../support/events.ts';
import { attach } from '../support/files.ts';
import { holdLock, lockWaiters } from '../support/postgres.ts';
import { launch, scratchFolder, spawnServer, succeeded, TODOQL, todoql } from '../support/process.ts';
import { serverOn } from '../support/server.ts';
import { imported, Mover, unzip } from '../support/transfer.ts';

// The first batches have been stored by the time that the last line's comment waits for its table.
const LONG = `${'a +Home\n'.repeat(1500)}last due:soon\n`;

test('an import whose server or command is killed half-way leaves nothing', async () => {
  const database = await newDatabase();
  const env = { DATABASE_URL: database.url };
  const server = await spawnServer(env);
  const ann = await Mover.on(server);
  const file = join(scratchFolder(), 'todo.txt');
  writeFileSync(file, LONG);
  const begins = [
    () => ann.tryImport(LONG).catch(() => {}) && server,
    () => launch([...TODOQL, 'import', file, '--user', ann.client.user.email], { env }),
  ];
  for (const begin of begins) {
    const release = await holdLock(database.url, 'lock table comments');
    const running = begin();
    await expect.poll(() => lockWaiters(database.url)).toBe(1);
    await running.stop('SIGKILL');
    await release();
    await database.sql('select from users for update');
    expect(
      await database.sql('select from todos union all select from lists union all select from import_keys'),
    ).toEqual([]);
  }
});

test('the command takes an archive that is too large for the API, in several parts', async () => {
  const database = await newDatabase();
  const server = await serverOn(database);
  const [ann, bob] = [await Mover.on(server), await Mover.on(server)];
  const [text, archive] = ['todo.txt', 'all.zip'].map((name) => join(scratchFolder(), name));
  const run = async (action, file, { client }) =>
    succeeded(await todoql([action, file, '--user', client.user.email], { env: { DATABASE_URL: database.url } }));
  writeFileSync(
    text,
    Array.from({ length: 1500 }, (_, index) => `a id:${index}\nb p:${index}\nc p:${index}\n`).join(''),
  );
  await run('import', text, ann);
  expect(await eventsOf(ann)).toMatchObject([{ kind: 'TODOS_IMPORTED', via: 'COMMAND', count: 4500 }]);
  const { id } = await ann.add();
  for (let file = 0; file < 4; file++) await attach(ann.client, id, 9 * 2 ** 20);
  await run('export', archive, ann);
  expect((await bob.tryImport(await ann.export('TODOQL'))).code).toBe('LIMIT_EXCEEDED');
  expect((await run('import', archive, bob)).stdout).toContain(
    'Todos created: 4501. Skipped: 0. Lists created: 0. Warnings: 0.',
  );
  expect(
    await bob.client.data(
      '{ todos(first: 1) { nodes { attachments { size } } } under: todos(filter: {topLevel: false}) { totalCount } }',
    ),
  ).toEqual({
    todos: { nodes: [{ attachments: Array(4).fill({ size: 9 * 2 ** 20 }) }] },
    under: { totalCount: 3000 },
  });
});

test('a file of 32 MiB is taken', async () => {
  const server = await serverOn(await newDatabase());
  expect(await imported(server, `a\n${' '.repeat(32 * 2 ** 20 - 2)}`)).toMatchObject({ created: 1 });
});

test('stalled exports hold a third of the pool at most, and each is still its snapshot when it is read', async () => {
  const database = await newDatabase();
  const server = await serverOn(database, { DATABASE_POOL_SIZE: '6', RUN_JOBS: 'false' });
  const [ann, bob] = [await Mover.on(server), await Mover.on(server)];
  const todo = await ann.add();
  // More than the sockets between the two ends can hold.
  for (let file = 0; file < 5; file++) await attach(ann.client, todo.id, 10 * 2 ** 20);
  const { url } = await ann.link('TODOQL');
  const [kept, dropped] = [await fetch(url), await fetch(url)];
  const snapshots = () =>
    database.sql(`select from pg_stat_activity where datname = current_database() and state = 'idle in transaction'`);
  await expect.poll(snapshots).toHaveLength(2);

  await ann.trash(todo);
  await ann.client.data('mutation { emptyTrash }');
  expect((await fetch((await bob.link('CSV')).url)).status).toBe(503);
  await dropped.body.cancel();
  expect(`${await bob.export('CSV')}`).toContain('title');
  expect(Object.keys(await unzip(Buffer.from(await kept.arrayBuffer())))).toHaveLength(7);
  await expect.poll(snapshots).toHaveLength(0);
});

test('a bot’s exports count as its maker’s, so one account cannot take every slot', async () => {
  const server = await serverOn(await newDatabase(), { DATABASE_POOL_SIZE: '9', RUN_JOBS: 'false' });
  const [ann, bob] = [await Mover.on(server), await Mover.on(server)];
  const { id: listId } = await ann.list();
  const todo = await ann.add({ listId });
  for (let file = 0; file < 5; file++) await attach(ann.client, todo.id, 10 * 2 ** 20);
  const bot = new Mover((await botIn(ann, listId)).client);
  const [own, ofBot] = [await ann.link('TODOQL'), await bot.link('TODOQL')];
  const replies = [await fetch(own.url), await fetch(own.url), await fetch(ofBot.url)];
  expect(replies.map(({ status }) => status)).toEqual([200, 200, 503]);
  expect(`${await bob.export('CSV')}`).toContain('title');
  for (const { body } of replies) await body.cancel();
});
