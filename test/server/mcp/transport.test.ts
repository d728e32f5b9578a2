import { describe, expect, test } from 'vitest';
import { connect, ERAS, tokenOf } from '../../support/assistant.ts';
import { botIn } from '../../support/automation.ts';
import { basic } from '../../support/client.ts';
import { eventsOf } from '../../support/events.ts';
import { Planner } from '../../support/planner.ts';
import { serverOn, useServer } from '../../support/server.ts';

const operations = [];
const server = useServer({ RUN_JOBS: 'false' }, [
  { onExecute: ({ args }) => void operations.push(args.document.definitions[0].name?.value) },
]);

const PING = { jsonrpc: '2.0', id: 1, method: 'ping' };
function post({ url }, headers, body = JSON.stringify(PING)) {
  const all = { 'content-type': 'application/json', accept: 'application/json, text/event-stream', ...headers };
  return fetch(`${url}/mcp`, { method: 'POST', headers: all, body });
}

describe.each(Object.entries(ERAS))('with %s', (_, era) => {
  test('a tool runs through Yoga’s plugins, and history says that it came by MCP', async () => {
    const ann = await Planner.on(server);
    const token = await tokenOf(ann.client);
    const { call, client } = await connect(server, token, era);
    expect(client.getNegotiatedProtocolVersion()).toMatch(era.pin ?? /^2025/);
    await call('add_todos', { todos: [{ title: 'By a tool' }] });
    await ann.client.with({ authorization: `Bearer ${token}` }).createTodo({ title: 'By a script' });
    expect((await eventsOf(ann)).map(({ via }) => via)).toEqual(['MCP', 'API']);
    expect(operations).toContain('AddTodos');
    expect(JSON.stringify(server.logs)).not.toMatch(/By a tool|todoql_/);
  });

  test('a READ token is shown no tool that writes, and cannot call one', async () => {
    const ann = await server.newUser();
    const { tools, client } = await connect(server, await tokenOf(ann, 'READ'), era);
    expect(tools.map(({ name }) => name)).toEqual(['get_overview', 'find_todos', 'get_todo', 'get_activity']);
    await expect(client.callTool({ name: 'add_todos', arguments: { todos: [{ title: 'a' }] } })).rejects.toThrow(
      'not found',
    );
  });

  test('an unknown argument is an error, also inside a batch', async () => {
    const ann = await Planner.on(server);
    const { error } = await connect(server, await tokenOf(ann.client), era);
    expect(await error('find_todos', { due: 'today' })).toContain('"due"');
    expect(await error('add_todos', { todos: [{ title: 'a', due_date: '2127-01-01' }] })).toContain('"due_date"');
    expect(await ann.all()).toEqual([]);
  });
});

test('every tool has all four annotations, a strict input and an output schema', async () => {
  const { tools } = await connect(server, await tokenOf(await server.newUser()));
  expect(tools).toHaveLength(12);
  for (const { annotations, inputSchema, outputSchema } of tools) {
    expect(Object.keys(annotations).sort()).toEqual([
      'destructiveHint',
      'idempotentHint',
      'openWorldHint',
      'readOnlyHint',
    ]);
    expect([inputSchema.additionalProperties, outputSchema.type]).toEqual([false, 'object']);
  }
});

test('a bot’s token reaches its lists and no other', async () => {
  const ann = await Planner.on(server);
  const [home] = [await ann.list('Home'), await ann.list('Diary')];
  const { call, error } = await connect(server, (await botIn(ann, home.id)).secret);
  expect((await call('get_overview')).lists.map(({ name }) => name)).toEqual(['Home']);
  expect(await error('find_todos', { list: 'Diary' })).toBe('NOT_FOUND: There is no list "Diary". There are: Home.');
  expect(await error('add_todos', { todos: [{ title: 'a' }] })).toContain('FORBIDDEN: A bot has no inbox.');
});

test('only a live API token gets in, and not from a foreign page', async () => {
  const ann = await server.newUser();
  const authorization = `Bearer ${await tokenOf(ann)}`;
  for (const headers of [{}, ann.headers, basic(ann.user.email), { authorization: `${authorization}0` }]) {
    const reply = await post(server, headers);
    expect([reply.status, reply.headers.get('www-authenticate')]).toEqual([401, 'Bearer']);
  }
  expect((await post(server, { authorization, origin: 'https://evil.example' })).status).toBe(403);
  expect((await post(server, { authorization, origin: 'http://localhost:6274' })).status).toBe(200);
  const [{ id }] = (await ann.data('{ apiTokens { id } }')).apiTokens;
  await ann.data(`mutation { revokeApiToken(id: "${id}") { id } }`);
  expect((await post(server, { authorization })).status).toBe(401);
});

test('bodies, batches and the rate are bounded, and no stream stays open', async () => {
  const headers = { authorization: `Bearer ${await tokenOf(await server.newUser())}` };
  const statusOf = async (body, at = server) => (await post(at, headers, body)).status;
  expect([
    await statusOf('{'),
    await statusOf(' '.repeat(2 ** 20 + 1)),
    await statusOf(JSON.stringify(Array(6).fill(PING))),
    await statusOf('null'),
  ]).toEqual([400, 413, 400, 400]);
  expect((await fetch(`${server.url}/mcp`, { headers: { ...headers, accept: 'text/event-stream' } })).status).toBe(405);
  const limited = await serverOn(server.database, { RATE_LIMIT_PER_MINUTE: '1', RUN_JOBS: 'false' });
  expect([await statusOf(undefined, limited), await statusOf(undefined, limited)]).toEqual([200, 429]);
});

test('MCP=false turns it off', async () => {
  const off = await serverOn(server.database, { MCP: 'false', RUN_JOBS: 'false' });
  expect([(await post(off, {})).status, await off.anonymous.data('{ serverInfo { mcp } }')]).toEqual([
    404,
    { serverInfo: { mcp: false } },
  ]);
});
