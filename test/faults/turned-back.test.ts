import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sql } from '../support/database.ts';
import { expectTurnedBack, titlesOf } from '../support/history.ts';
import { startPostgres } from '../support/postgres.ts';
import { scratchFolder, spawnServer } from '../support/process.ts';
import { byId, CHANGES, Replica } from '../support/replica.ts';
import { serverOn } from '../support/server.ts';
import { readyStatus } from '../support/writers.ts';

test('a data folder that is copied back refuses the cursors that it never reached, and a restart refuses none', async () => {
  const [folder, copy] = [join(scratchFolder(), 'data'), join(scratchFolder(), 'copy')];
  const first = await spawnServer({ DATA_DIR: folder });
  const user = await first.admin();
  await user.createTodo({ title: 'Kept' });
  const [kept, lost] = [await new Replica().catchUp(user), await new Replica().catchUp(user)];
  await first.stop();
  cpSync(folder, copy, { recursive: true });

  const second = await spawnServer({ DATA_DIR: folder });
  await user.at(second).createTodo({ title: 'A' });
  expect((await lost.catchUp(user.at(second))).todos).toEqual(byId(await user.at(second).allTodos()));
  await second.stop();

  await expectTurnedBack(user.at(await spawnServer({ DATA_DIR: copy })), { kept, lost });
});

test('a crash that loses commits is noticed, although PostgreSQL’s main process lives on', async () => {
  const postgres = await startPostgres();
  const server = await serverOn(postgres, { RUN_JOBS: 'false' });
  const user = await server.admin();
  const todo = await user.createTodo({ title: 'Kept' });
  const kept = await new Replica().catchUp(user);
  await user.updateTodo(todo.id, { title: 'Lost' });
  const lost = await new Replica().catchUp(user);
  expect(await titlesOf(user)).toEqual(['Lost']);

  // What synchronous_commit=off can do by chance is done by hand, and then one backend dies.
  await sql(
    postgres.url,
    `update todos set title = 'Kept', version = 1, change_seq = 1, updated_at = created_at;
    update users set change_counter = 1`,
  );
  const [{ pid }] = await sql(postgres.url, `select pid from pg_stat_activity where backend_type = 'checkpointer'`);
  process.kill(pid, 'SIGKILL');
  const checkpointer = `select from pg_stat_activity where backend_type = 'checkpointer' and pid <> ${pid}`;
  await expect.poll(() => sql(postgres.url, checkpointer)).toHaveLength(1);
  await expect.poll(() => readyStatus(server)).toBe(200);
  await expect.poll(() => user.code(CHANGES)).toBe('OK');
  await expectTurnedBack(user, { kept, lost });
});
