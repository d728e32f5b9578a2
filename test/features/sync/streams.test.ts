import { once } from 'node:events';
import { request } from 'node:http';
import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import WebSocket from 'ws';
import { byId, Replica } from '../../support/replica.ts';
import { startServer, useServer } from '../../support/server.ts';
import { socketOf, TODO_CHANGES, TRANSPORTS, watchBySocket } from '../../support/streams.ts';

const server = useServer();
const other = useServer(() => ({ DATABASE_URL: server.database.url }));
let user;
beforeEach(async () => {
  user = await server.newUser();
  await expect.poll(() => server.app.services.streams.count).toBe(0);
});
const titles = (stream) => stream.events.flatMap((event) => event.todos.map((todo) => todo.title));
async function connected(stream) {
  await expect.poll(() => stream.ended ?? stream.events.length).toBeGreaterThan(0);
  return stream;
}

describe.each(TRANSPORTS)('over %s', (_transport, watch) => {
  test('the first event comes at once, and then each change of yours from any server', async () => {
    await user.createTodo({ title: 'earlier' });
    const stream = await connected(watch(user));
    expect(stream.events).toMatchObject([{ todos: [], deletedIds: [], hasMore: false }]);
    await (await server.newUser()).createTodo({ title: 'foreign' });
    const { id } = await user.at(other).createTodo({ title: 'a' });
    await expect.poll(() => titles(stream)).toEqual(['a']);
    await user.updateTodo(id, { title: 'b' });
    await expect.poll(() => titles(stream)).toEqual(['a', 'b']);
    await user.deleteTodo(id);
    await expect.poll(() => stream.events.at(-1).deletedIds).toEqual([id]);
    expect(stream.events.at(-1).cursor).toBe((await new Replica().catchUp(user)).cursor);
  });

  test('a cursor of `changes` resumes a stream, in pages', async () => {
    const replica = await new Replica().catchUp(user);
    await user.createTodos(Array(250).fill({ title: 'a' }));
    const stream = watch(user, replica.cursor);
    await expect.poll(() => stream.events.map((event) => event.hasMore)).toEqual([true, true, false]);
    for (const event of stream.events) replica.apply(event);
    expect(replica.todos).toEqual(byId(await user.allTodos()));
  });

  test('a refusal has its code', async () => {
    const foreign = await new Replica().catchUp(await server.admin());
    const streams = [watch(server.anonymous), watch(user, 'nonsense'), watch(user, foreign.cursor)];
    await expect
      .poll(() => streams.map((stream) => stream.ended))
      .toEqual(['UNAUTHENTICATED', 'VALIDATION_ERROR', 'RESYNC_REQUIRED']);
  });

  test('a stream ends at an event that fails, rather than go on past its changes', async () => {
    const query =
      'subscription ($since: String) { todoChanges(since: $since) { cursor todos { title attachments { id } } } }';
    const stream = await connected(watch(user, null, { query }));
    const files = vi
      .spyOn(server.app.services.attachments, 'ofTodo')
      .mockRejectedValueOnce(new Error('Connection terminated'));
    onTestFinished(() => files.mockRestore());
    await user.createTodo({ title: 'a' });
    await expect.poll(() => stream.ended).toBe('UNAVAILABLE');
    const resumed = watch(user, stream.events.at(-1).cursor, { query });
    await expect.poll(() => titles(resumed)).toEqual(['a']);
  });

  test('a stream ends when its token expires', async () => {
    const stream = await connected(watch(user));
    const clock = vi.spyOn(Date, 'now').mockReturnValue(Date.parse(user.tokens.expiresAt) + 1);
    onTestFinished(() => clock.mockRestore());
    await expect.poll(() => stream.ended).toBe('UNAUTHENTICATED');
  });

  test('a stream ends when its token is revoked on another server', async () => {
    const stream = await connected(watch(user));
    await user.at(other).data('mutation { logout }');
    await expect.poll(() => stream.ended).toBe('UNAUTHENTICATED');
  });

  test('a stream ends as UNAVAILABLE when the server shuts down', async () => {
    const leaving = await startServer({ DATABASE_URL: server.database.url });
    const stream = await connected(watch(user.at(leaving)));
    await leaving.close();
    await expect.poll(() => stream.ended).toBe('UNAVAILABLE');
  });

  test('a stream catches up after the server has lost its connections', async () => {
    const stream = await connected(watch(user));
    // Written as the connections die, and with no hint.
    await user.deleteTodo((await user.createTodo({ title: 'a' })).id);
    await expect.poll(() => stream.events.at(-1).deletedIds).toHaveLength(1);
    await server.database.sql(`
      select pg_terminate_backend(pid, 5000) from pg_stat_activity where datname = current_database() and pid <> pg_backend_pid();
      update users set change_counter = change_counter + 1 where id = '${user.user.id}';
      update todos set title = 'unannounced', deleted_at = null, change_seq = change_seq + 1 where owner_id = '${user.user.id}'`);
    await expect.poll(() => titles(stream).at(-1)).toBe('unannounced');
    expect(stream.ended).toBeUndefined();
  });

  test('a user has 100 streams at most; idle ones hold no connection, and closed ones leave nothing', async () => {
    const { database, services } = server.app;
    const streams = Array.from({ length: 101 }, () => watch(user));
    await expect.poll(() => streams.filter((stream) => stream.events.length > 0)).toHaveLength(100);
    await expect.poll(() => streams.flatMap((stream) => stream.ended ?? [])).toEqual(['LIMIT_EXCEEDED']);
    await expect.poll(() => database.pool.totalCount - database.pool.idleCount).toBe(0);
    expect(services.streams.count).toBe(100);
    for (const stream of streams) stream.close();
    await expect.poll(() => services.streams.count).toBe(0);
  });
});

describe('a client that stops reading', () => {
  async function stalledSocket(payload) {
    const socket = new WebSocket(`${server.url.replace('http', 'ws')}/graphql`, 'graphql-transport-ws', {
      headers: user.headers,
    });
    onTestFinished(() => socket.terminate());
    await once(socket, 'open');
    socket.send('{"type":"connection_init"}');
    await once(socket, 'message');
    socket.pause();
    socket.send(JSON.stringify({ id: '1', type: 'subscribe', payload }));
    return socket;
  }

  async function stalledSse(payload) {
    const headers = { ...user.headers, 'content-type': 'application/json', accept: 'text/event-stream' };
    const outgoing = request(`${server.url}/graphql`, { method: 'POST', headers }).end(JSON.stringify(payload));
    onTestFinished(() => void outgoing.destroy());
    return (await once(outgoing, 'response'))[0].on('error', () => {});
  }

  const endlessPage = (todos, cursor) => ({
    changes: todos.map((item) => ({ kind: 'todo', item })),
    cursor,
    hasMore: true,
  });

  const STALLS = [
    ['WebSocket', stalledSocket],
    ['SSE', stalledSse],
  ];

  test.each(STALLS)('over %s stops the reading of its feed', async (_transport, stall) => {
    // A feed with no end, of 1 MB a page. Whatever the server reads of it, it has to keep somewhere.
    const { cursor } = await new Replica().catchUp(user);
    const todos = Array(500).fill(await user.createTodo({ description: 'x'.repeat(2000) }));
    const reads = vi.spyOn(server.app.services.sync, 'changes').mockResolvedValue(endlessPage(todos, cursor));
    onTestFinished(() => reads.mockRestore());
    const client = await stall({ query: TODO_CHANGES, variables: { since: cursor } });

    const counts = [];
    const steady = async () => {
      await user.todo(todos[0].id);
      counts.unshift(reads.mock.calls.length);
      return counts[0] > 60 || (counts[0] > 0 && counts[0] === counts[20]);
    };
    await expect.poll(steady).toBe(true);
    expect(counts[0]).toBeLessThan(60);
    client.resume();
    await expect.poll(() => reads.mock.calls.length).toBeGreaterThan(counts[0]);
  });

  test.each(STALLS)('over %s is written two events of 24 MB, however many streams it has', async (_name, stall) => {
    const { cursor } = await new Replica().catchUp(user);
    const todo = await user.createTodo({ description: '🐈'.repeat(2000) });
    let written = 0;
    const counted = Object.defineProperty({ ...todo }, 'title', { get: () => `event ${++written}` });
    const todos = [counted, ...Array(99).fill(todo)];
    const reads = vi.spyOn(server.app.services.sync, 'changes').mockResolvedValue(endlessPage(todos, cursor));
    onTestFinished(() => reads.mockRestore());
    const copies = Array.from({ length: 30 }, (_, n) => `a${n}: description`).join(' ');
    const query = `subscription { todoChanges(since: "${cursor}") { todos { title ${copies} } } }`;
    const clients = await Promise.all([1, 2, 3, 4].map(() => stall({ query })));

    await expect.poll(() => reads.mock.calls.length >= clients.length && written >= 2).toBe(true);
    // Each of these takes its turn after the events that were waiting, if they fit.
    for (let turn = 0; turn < 5; turn++)
      await user.data('{ todos(first: 100) { nodes { a: description b: description } } }');
    expect(written).toBe(2);
    for (const client of clients) client.resume();
    await expect.poll(() => written).toBeGreaterThan(2);
  });
});

test('both transports send heartbeats, and SSE is neither compressed nor buffered', async () => {
  const socket = socketOf(user);
  const opened = new Promise((resolve) => socket.on('opened', resolve));
  watchBySocket(user, null, { socket });
  const pinged = once(await opened, 'ping');

  const response = await fetch(`${server.url}/graphql?${new URLSearchParams({ query: TODO_CHANGES })}`, {
    headers: { ...user.headers, accept: 'text/event-stream', 'accept-encoding': 'gzip' },
  });
  expect([response.headers.get('content-encoding'), response.headers.get('x-accel-buffering')]).toEqual([null, 'no']);
  let received = '';
  for await (const text of response.body.pipeThrough(new TextDecoderStream())) {
    received += text;
    if (/event: next.*\n:/s.test(received)) break;
  }
  expect(received).toMatch(/event: next.*\n:/s);
  await pinged;
});
