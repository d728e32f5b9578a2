import assert from 'node:assert/strict';
import { startBystander } from '../bystander.ts';
import { ask } from '../client.ts';
import { ms, percentile, printTable, progress, ratio, whole } from '../report.ts';
import type { Rig, Server } from '../rig.ts';
import { seedTodos, seedUsers, type User } from '../seed.ts';

const [SMALL, LARGE, HUGE] = [10_000, 50_000, 250_000];
const FORMATS = ['TODOQL', 'ICALENDAR', 'CSV', 'TODO_TXT', 'TASKWARRIOR'];
const IMPORT = 'mutation ($file: File!) { importTodos(file: $file) { created } }';

export async function transfer(rig: Rig): Promise<void> {
  const [small, large, huge, bystander, ...newcomers] = (await seedUsers(rig)) as [User, User, User, User, ...User[]];
  await seedTodos(rig, [small, large, huge, bystander], [SMALL, LARGE, HUGE, 1000]);
  // Four of five become subtasks of the todo that heads their five.
  await rig.sql(`update todos set parent_id = head.id from todos as head
    where head.owner_id = todos.owner_id and head.change_seq = todos.change_seq / 5 * 5 and head.id <> todos.id`);
  await rig.sql('vacuum analyze todos');

  const [imports, exports]: [string[][], string[][]] = [[], []];
  for (const format of FORMATS) {
    progress(`${format}: exporting`);
    const files: Blob[] = [];
    const sizes = await onFreshServer(rig, bystander, async (server) => {
      const peaks: string[] = [];
      for (const user of [small, large, huge]) {
        const start = performance.now();
        const { url } = await ask<{ url: string }>(
          server.url,
          user.bearer,
          `{ exportTodos(format: ${format}) { url } }`,
        );
        const response = await fetch(url);
        assert.equal(response.status, 200);
        files.push(await response.blob());
        peaks.push(`${whole(performance.now() - start)} ms, ${whole(server.memory().peak)} MB`);
      }
      return peaks;
    });
    exports.push([format, ...sizes.result, ms(sizes.slowest)]);

    progress(`${format}: importing`);
    const timeOf = (file: Blob | undefined, count: number) =>
      onFreshServer(
        rig,
        bystander,
        (server) => timeImport(server, newcomers.pop() as User, file as Blob, count),
        `import-${format}-${count}`,
      );
    const [first, second] = [await timeOf(files[0], SMALL), await timeOf(files[1], LARGE)];
    imports.push([
      format,
      ...[first.result, second.result].map(whole),
      ratio(second.result, first.result),
      whole(second.grown),
      `${ms(second.p95)} / ${ms(Math.max(first.slowest, second.slowest))}`,
    ]);
  }
  printTable(
    'Import',
    ['', `${whole(SMALL)} todos, ms`, `${whole(LARGE)}, ms`, 'ratio', 'more MB', 'another user, p95 / slowest ms'],
    imports,
  );
  printTable(
    'Export, with the server’s peak so far',
    ['', ...[SMALL, LARGE, HUGE].map(whole), 'another user, slowest ms'],
    exports,
  );
}

/** Runs `work` while another user reads and writes, one request at a time. */
async function onFreshServer<T>(rig: Rig, bystander: User, work: (server: Server) => Promise<T>, profileName?: string) {
  const server = await rig.startTodoQL({ RESPONSE_CACHE: 'false' }, profileName);
  const stop = await startBystander(server.url, bystander.bearer);
  const before = server.memory().now;
  const result = await work(server);
  const times = await stop();
  const measured = {
    result,
    grown: server.memory().peak - before,
    p95: percentile(times, 95),
    slowest: Math.max(...times),
  };
  await server.stop();
  return measured;
}

async function timeImport({ url }: Server, { bearer }: User, file: Blob, count: number): Promise<number> {
  const body = new FormData();
  body.set('operations', JSON.stringify({ query: IMPORT, variables: { file: null } }));
  body.set('map', '{"0":["variables.file"]}');
  body.set('0', file);
  const start = performance.now();
  const reply = await (await fetch(url, { method: 'POST', headers: { authorization: bearer }, body })).json();
  assert.deepEqual(reply, { data: { importTodos: { created: count } } });
  return performance.now() - start;
}
