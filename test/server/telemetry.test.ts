import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { describe, expect, onTestFinished, test } from 'vitest';
import { basic, PASSWORD } from '../support/client.ts';
import { upload } from '../support/files.ts';
import { spawnServer } from '../support/process.ts';
import { useServer } from '../support/server.ts';
import { watchBySocket } from '../support/streams.ts';

const server = useServer({ METRICS_PORT: '0', RUN_JOBS: 'false' });
const linesOf = (requestId) => server.logs.filter((line) => line.requestId === requestId);

describe('the log', () => {
  test('has one line for a request', async () => {
    const user = (await server.newUser()).with({ 'x-request-id': 'trace-1' });
    const { headers } = await user.post('query Page { todos(first: 101) { totalCount } }');
    expect(headers.get('x-request-id')).toBe('trace-1');
    await expect
      .poll(() => linesOf('trace-1'))
      .toMatchObject([
        {
          userId: user.user.id,
          operationName: 'Page',
          status: 200,
          errorCode: 'VALIDATION_ERROR',
          durationMs: expect.any(Number),
        },
      ]);
  });

  test.each(['a "quoted" id', 'a'.repeat(200)])('replaces the request id %.20s', async (given) => {
    const { headers } = await server.anonymous.with({ 'x-request-id': given }).post('{ __typename }');
    expect(headers.get('x-request-id')).toMatch(/^[\da-f-]{36}$/);
  });

  test('holds no password, token, variable or todo text', async () => {
    const user = await server.newUser();
    const todo = await user.createTodo({ title: 'private' });
    const { url } = await upload(user, todo.id);
    await fetch(url, { method: 'HEAD' });
    await user.post('mutation { createTodo(input: {title: "private" priority: private}) { id } }');
    await user.post('{ "private"');
    await server.anonymous.with(basic(user.user.email)).post('{ me { id } }');
    await fetch(`${server.url}/graphql?query={todos(filter:{search:"private"}){totalCount}}`, {
      headers: { ...user.headers, 'x-request-id': 'last' },
    });
    await expect.poll(() => linesOf('last')).toHaveLength(1);
    const secrets = [
      'private',
      PASSWORD,
      basic(user.user.email).authorization,
      user.tokens.accessToken,
      user.tokens.refreshToken,
      url.slice(-20),
    ];
    expect(secrets.filter((secret) => JSON.stringify(server.logs).includes(secret))).toEqual([]);
  });
});

describe('metrics', () => {
  async function scrape() {
    const text = await (await fetch(server.logs.find(({ msg }) => msg === 'serving metrics').url)).text();
    return Object.fromEntries(
      [...text.matchAll(/^(\w.*) (\S+)$/gm)].map(([, series, value]) => [series, Number(value)]),
    );
  }

  test('cover requests, errors, the pool, streams, jobs and the process, and are not on the public port', async () => {
    const user = await server.newUser();
    await user.post('{ users { totalCount } }');
    await user.createTodos(
      ['2020', '2021', '2022', '2126'].map((year) => ({ title: 'a', remindAt: `${year}-01-01T00:00:00Z` })),
    );
    await server.database.sql(`update graphile_worker._private_jobs set last_error = 'refused',
      attempts = case when run_at < '2020-06-01' then max_attempts else 1 end where run_at < '2021-06-01'`);
    watchBySocket(user);
    await expect.poll(scrape).toMatchObject({
      'todoql_requests_total{route="/graphql",operation_type="mutation",status="200"}': expect.any(Number),
      'todoql_request_duration_seconds_count{route="/graphql",operation_type="query"}': expect.any(Number),
      'todoql_errors_total{code="FORBIDDEN"}': 1,
      'todoql_pool_connections{state="busy"}': 0,
      todoql_open_streams: 1,
      ...Object.fromEntries(
        ['due', 'scheduled', 'retrying', 'failed'].map((state) => [`todoql_jobs{state="${state}"}`, 1]),
      ),
      process_resident_memory_bytes: expect.any(Number),
    });
    expect((await fetch(`${server.url}/metrics`)).status).toBe(404);
  });

  test('begin at 0, so that the first error is an increase', async () => {
    expect(await scrape()).toMatchObject({
      'todoql_errors_total{code="INTERNAL_SERVER_ERROR"}': 0,
      'todoql_errors_total{code="UNAVAILABLE"}': 0,
      'todoql_requests_total{route="/graphql",operation_type="query",status="503"}': 0,
    });
  });

  test('include all that the alerts ask about', async () => {
    const names = readFileSync('deploy/alerts.yml', 'utf8').match(/\b(todoql|nodejs)_\w+/g);
    const served = Object.keys(await scrape()).map((series) => series.split('{')[0]);
    expect(served).toEqual(expect.arrayContaining(names));
  });

  test('have labels that a client cannot add to', async () => {
    const seriesAfter = async (word) => {
      await server.anonymous.post(`query ${word} { __typename }`);
      for (const path of [word, `attachments/${word}`])
        await fetch(`${server.url}/${path}`, { headers: { 'x-request-id': word } });
      await expect.poll(() => linesOf(word)).toHaveLength(2);
      return Object.keys(await scrape()).filter((series) => series.startsWith('todoql'));
    };
    expect(await seriesAfter('first')).toEqual(await seriesAfter('second'));
  });
});

test('a trace continues the caller’s, through the request and the operation to the SQL', async () => {
  const spans = [];
  const receiver = createServer(async (request, response) => {
    // The server may be stopped in the middle of an export.
    const { resourceSpans } = await json(request).catch(() => ({ resourceSpans: [] }));
    spans.push(...resourceSpans.flatMap(({ scopeSpans }) => scopeSpans.flatMap((scope) => scope.spans)));
    response.end('{}');
  });
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void receiver.close());
  const traced = await spawnServer({
    DATABASE_URL: server.database.url,
    OTEL_EXPORTER_OTLP_ENDPOINT: `http://127.0.0.1:${receiver.address().port}`,
    OTEL_EXPORTER_OTLP_PROTOCOL: 'http/json',
  });
  const [traceId, callerId] = ['ab'.repeat(16), 'cd'.repeat(8)];
  const user = (await traced.newUser()).with({ traceparent: `00-${traceId}-${callerId}-01` });
  await user.data('mutation Add { createTodo(input: {title: "private"}) { id } }');
  expect((await traced.stop()).code).toBe(0);

  const childrenOf = (id) => spans.filter((span) => span.traceId === traceId && span.parentSpanId === id);
  const [request] = childrenOf(callerId);
  const operation = childrenOf(request.spanId).find(({ name }) => name === 'mutation Add');
  expect(request.name).toBe('POST /graphql');
  expect(JSON.stringify(childrenOf(operation.spanId))).toContain('insert into todos');
  expect(JSON.stringify(spans)).not.toMatch(/private|argon2|@example\.com/);
});
