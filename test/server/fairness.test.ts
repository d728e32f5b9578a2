import { once } from 'node:events';
import { connect } from 'node:net';
import { getIntrospectionQuery } from 'graphql';
import { expect, onTestFinished, test, vi } from 'vitest';
import { MAX_FIELD_ERRORS } from '../../src/platform/graphql/error-cap.ts';
import { holdLock, lockWaiters } from '../support/postgres.ts';
import { useServer } from '../support/server.ts';
import { TRANSPORTS } from '../support/streams.ts';

const arrived = [];
const server = useServer({ RESPONSE_CACHE: 'false' }, [
  { onParams: ({ params }) => void arrived.push(params.operationName) },
]);
const times = (length, make) => Array.from({ length }, (_, index) => make(index));
const DEAREST = '{ todos(first: 100) { nodes { comments(first: 24) { nodes { text } } } } }';

/** Makes this user's calls of a service's method wait until `release`. */
function hold(service, method, { user }) {
  const { promise, resolve } = Promise.withResolvers();
  const original = service[method].bind(service);
  const held = { calls: 0, release: resolve };
  const spy = vi.spyOn(service, method).mockImplementation(async (caller, ...rest) => {
    if ((caller.id ?? caller) === user.id) {
      held.calls++;
      await promise;
    }
    return original(caller, ...rest);
  });
  onTestFinished(() => {
    resolve();
    spy.mockRestore();
  });
  return held;
}

async function openSocket() {
  const { hostname, port } = new URL(server.url);
  const socket = connect(Number(port), hostname);
  onTestFinished(() => socket.destroy());
  await once(socket, 'connect');
  return socket;
}

function post(query, headers = {}) {
  const body = JSON.stringify({ query });
  const all = { host: 'localhost', 'content-type': 'application/json', 'content-length': body.length, ...headers };
  const lines = Object.entries(all).map(([name, value]) => `${name}: ${value}\r\n`);
  return `POST /graphql HTTP/1.1\r\n${lines.join('')}\r\n${body}`;
}

test('a user’s dearest operations run one at a time, beside that user’s cheap ones and other users’ dear ones', async () => {
  const [ann, bob] = [await server.newUser(), await server.newUser()];
  const held = hold(server.app.services.todoReading, 'list', ann);
  const replies = Promise.all(times(5, () => ann.post(`query Dear ${DEAREST}`, {}, 'Dear')));
  await expect.poll(() => arrived.filter((name) => name === 'Dear').length).toBe(5);
  expect([await ann.code('{ lists { id } }'), await bob.code(DEAREST), held.calls]).toEqual(['OK', 'OK', 1]);
  held.release();
  expect((await replies).map(({ status }) => status)).toEqual(Array(5).fill(200));
});

test('a user has only a few large bodies read at a time, and small requests pass them', async () => {
  const [ann, bob] = [await server.newUser(), await server.newUser()];
  await ann.data('{ me { id } }');
  const held = hold(server.app.services.todoReading, 'list', ann);
  const large = { unused: 'a'.repeat(500_000) };
  const replies = Promise.all(times(10, () => ann.code('{ todos { totalCount } }', large)));
  await expect.poll(() => held.calls).toBeGreaterThanOrEqual(4);
  expect([await ann.code('{ me { id } }'), await bob.code('{ me { id } }', large), held.calls]).toEqual([
    'OK',
    'OK',
    4,
  ]);
  held.release();
  expect(await replies).toEqual(Array(10).fill('OK'));
});

test('pipelined requests whose connection is cut leave no share taken', async () => {
  const ann = await server.newUser();
  const held = hold(server.app.services.todoReading, 'list', ann);
  const socket = await openSocket();
  socket.write(post('{ todos { totalCount } }', ann.headers) + post('{ me { id } }', ann.headers).repeat(200));
  await expect.poll(() => held.calls).toBe(1);
  socket.resetAndDestroy();
  held.release();
  expect(await ann.code('{ me { id } }', { unused: 'a'.repeat(500_000) })).toBe('OK');
});

test('a write takes effect though its sender hangs up at once', async () => {
  const user = await server.newUser();
  const socket = await openSocket();
  socket.end(post('mutation { createTodo(input: { title: "Sent" }) { id } }', user.headers));
  await expect.poll(() => user.allTodos()).toMatchObject([{ title: 'Sent' }]);
});

test('a user’s slow reads take two connections at most', async () => {
  const [ann, bob] = [await server.newUser(), await server.newUser()];
  const unlock = await holdLock(server.database.url, 'lock table todos');
  const reply = ann.code(`{ ${times(30, (n) => `a${n}: todos(filter: {tags: ["${n}"]}) { totalCount }`).join(' ')} }`);
  await expect.poll(() => lockWaiters(server.database.url)).toBeGreaterThanOrEqual(2);
  expect([await bob.code('{ apiTokens { id } }'), await lockWaiters(server.database.url)]).toEqual(['OK', 2]);
  await unlock();
  expect(await reply).toBe('OK');
});

test.each([
  ['updateMe', () => 'mutation { updateMe(input: {name: "Ann"}) { id } }'],
  ['createApiToken', () => 'mutation { createApiToken(input: {name: "a", access: READ}) { secret } }'],
  ['token', ({ email }) => `mutation { token(email: "${email}", password: "correct horse battery") { accessToken } }`],
  ['logout', () => 'mutation { logout(everywhere: true) }'],
])('%s waits for its user’s lock with no connection, so that others go on', async (_name, mutation) => {
  const [ann, bob] = [await server.newUser(), await server.newUser()];
  const { promise: ended, resolve: end } = Promise.withResolvers();
  onTestFinished(() => end());
  const queued = vi.spyOn(server.app.services.userLocks, 'run');
  onTestFinished(() => queued.mockRestore());
  await new Promise((locked) => void server.app.services.feed.write(ann.user.id, () => locked() ?? ended));
  const replies = Promise.all(times(15, () => ann.code(mutation(ann.user))));
  await expect.poll(() => queued.mock.calls.length).toBe(16);
  expect([await lockWaiters(server.database.url), await bob.code('{ apiTokens { id } }')]).toEqual([0, 'OK']);
  end();
  expect(await replies).toContain('OK');
});

test('a nested field that fails for every todo is reported only so often', async () => {
  const ann = await server.newUser();
  const [{ id: parentId }] = await ann.createTodos([{ title: 'a' }]);
  await ann.createTodos(Array(99).fill({ title: 'a', parentId }));
  for (const page of ['subtasks(first: 1000)', 'comments(after: "bad")']) {
    const { body } = await ann.post(`{ todos(first: 100) { nodes { parent { ${page} { totalCount } } } } }`);
    expect(body.errors.map(({ extensions }) => extensions.code)).toEqual(
      Array(MAX_FIELD_ERRORS).fill('VALIDATION_ERROR'),
    );
  }
});

test('introspection is priced: the fullest usual query passes, and one that multiplies the schema does not', async () => {
  const everything = { specifiedByUrl: true, directiveIsRepeatable: true, inputValueDeprecation: true, oneOf: true };
  expect(await server.anonymous.code(getIntrospectionQuery(everything))).toBe('OK');
  const fields = 'fields { type { ofType { fields { name description args { name } type { name kind } } } } }';
  const copies = times(30, (n) => `a${n}: __schema { types { ${fields} } }`).join(' ');
  expect(await server.anonymous.error(`{ ${copies} }`)).toMatchObject({
    code: 'LIMIT_EXCEEDED',
    message: expect.stringContaining('introspection'),
  });
});

test.each(TRANSPORTS)('by %s, the events of a user’s dear subscriptions are resolved in turn', async (_name, watch) => {
  const ann = await server.newUser();
  const query = 'subscription { todoChanges { todos { comments(first: 24) { nodes { text } } } } }';
  const streams = times(3, () => watch(ann, null, { query }));
  const counts = () => streams.map(({ events }) => events.length);
  await expect.poll(counts).toEqual([1, 1, 1]);
  const held = hold(server.app.services.comments, 'ofTodo', ann);
  await ann.createTodo();
  await expect.poll(() => held.calls).toBeGreaterThan(0);
  await ann.data('{ changes { cursor } }');
  expect(held.calls).toBe(1);
  held.release();
  await expect.poll(counts).toEqual([2, 2, 2]);
  // Streams that wait for a change hold no share.
  expect(await ann.code(DEAREST)).toBe('OK');
});

test.each(TRANSPORTS)('by %s, a user’s open subscriptions may be only so long together', async (_name, watch) => {
  const ann = await server.newUser();
  const query = 'subscription { todoChanges { cursor } }'.padEnd(600_000);
  const first = watch(ann, null, { query });
  await expect.poll(() => first.events).toHaveLength(1);
  const second = watch(ann, null, { query });
  await expect.poll(() => second.ended).toBe('LIMIT_EXCEEDED');
  first.close();
  await expect.poll(() => server.app.services.streams.count).toBe(0);
  const third = watch(ann, null, { query });
  await expect.poll(() => third.events).toHaveLength(1);
});
