import { gunzipSync } from 'node:zlib';
import { getIntrospectionQuery } from 'graphql';
import { describe, expect, test } from 'vitest';
import { send } from '../support/http.ts';
import { useServer } from '../support/server.ts';

const TYPENAME = '/graphql?query={__typename}';
const JSON_TYPE = { 'content-type': 'application/json' };
const server = useServer();

const statusOf = async (...given) => (await send(...given)).status;

test('/health and /ready need no login, / leads to GraphiQL, and the rest is 404', async () => {
  expect(await Promise.all(['/health', '/ready', '/', '/other'].map((path) => statusOf(server, path)))).toEqual([
    200, 200, 302, 404,
  ]);
  const page = await fetch(server.url, { headers: { accept: 'text/html' } });
  expect([page.url, page.headers.get('content-type')]).toEqual([`${server.url}/graphql`, 'text/html; charset=utf-8']);
  expect(page.headers.get('content-security-policy')).toContain("default-src 'none'");
  expect(await statusOf(server, '/graphql', { accept: 'text/html', 'if-none-match': page.headers.get('etag') })).toBe(
    304,
  );
  await page.body.cancel();
});

test.each([TYPENAME, '/graphql?query={me{id}}', '/other'])(
  '%s has the security headers, and is not to be cached',
  async (path) => {
    expect((await send(server, path)).headers).toMatchObject({
      'cache-control': 'no-store',
      'x-content-type-options': 'nosniff',
      'content-security-policy': expect.stringContaining("frame-ancestors 'none'"),
    });
  },
);

test('an odd URL or Host gets an answer, and is no bug', async () => {
  expect(await statusOf(server, `${TYPENAME}&from=/health`)).toBe(200);
  for (const host of ['a:99999', '[:::]', '1.2.3.4.5', 'a b'])
    expect(await statusOf(server, '/graphql/?query={a}', { host })).toBe(400);
  expect(await statusOf(server, '/graphql', {}, { method: 'PUT' })).toBe(405);
});

test('neither GET nor a form can mutate', async () => {
  const user = await server.newUser();
  const query = 'mutation { createTodo(input: {title: "a"}) { id } }';
  const form = new URLSearchParams({ query }).toString();
  const post = (type, body) => statusOf(server, '/graphql', { ...user.headers, 'content-type': type }, { body });
  expect(await statusOf(server, `/graphql?${form}`, user.headers)).toBe(405);
  expect(await post('application/x-www-form-urlencoded', form)).toBe(415);
  expect(await post('text/plain; application/json', JSON.stringify({ query }))).toBe(415);
  expect(await user.allTodos()).toEqual([]);
});

test('large replies are compressed for those who ask', async () => {
  const body = JSON.stringify({ query: getIntrospectionQuery() });
  const [plain, packed] = await Promise.all(
    ['gzip;q=0', 'br, gzip'].map((coding) =>
      send(server, '/graphql', { ...JSON_TYPE, 'accept-encoding': coding }, { body }),
    ),
  );
  expect([plain.headers['content-encoding'], packed.headers['content-encoding']]).toEqual([undefined, 'gzip']);
  expect(String(gunzipSync(packed.body))).toBe(String(plain.body));
  expect((await send(server, TYPENAME, { 'accept-encoding': 'gzip' })).headers['content-encoding']).toBeUndefined();
});

describe('a JSON body', () => {
  const text = JSON.stringify({ query: 'mutation { createTodo(input: {title: "Crème"}) { title } }' }, null, 2);
  const post = async (body, headers = {}) =>
    JSON.parse(
      (await send(server, '/graphql', { ...JSON_TYPE, ...(await server.admin()).headers, ...headers }, { body })).body,
    );

  test.each([
    ['with a byte-order mark', `\ufeff${text}`],
    ['with CRLF and stray spaces', `\u00a0 ${text.replaceAll('\n', ' \r\n')}\r\n`],
    ['in UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['in big-endian UTF-16 with no mark', Buffer.from(text, 'utf16le').swap16()],
    [
      'in a declared code page',
      Buffer.from(text, 'latin1'),
      { 'content-type': 'application/json; charset=ISO-8859-1' },
    ],
  ])('%s is read as a clean one is', async (_how, body, headers = {}) => {
    expect(await post(body, headers)).toEqual({ data: { createTodo: { title: 'Crème' } } });
  });

  test.each([
    ['in an undeclared code page', Buffer.from(text, 'latin1'), 'UTF-8'],
    ['in the shell’s quotes', `'${text}'`, 'JSON'],
    ['that is a batch', `[${text}]`, 'Batching'],
    ['that is null', 'null', 'object'],
    ['with no query', '{}', 'query'],
  ])('%s is refused, with the cause', async (_how, body, cause) => {
    expect((await post(body)).errors).toMatchObject([
      { message: expect.stringContaining(cause), extensions: { code: 'BAD_REQUEST' } },
    ]);
  });
});

describe('CORS', () => {
  const listed = useServer({ CORS_ORIGINS: 'https://App.example.com/, https://b.example.com' });
  const allowed = async (at, origin) =>
    (await send(at, TYPENAME, { origin })).headers['access-control-allow-origin'] === origin;

  test.each([
    ['http://localhost:5173', true, false],
    ['http://[::1]:8080', true, false],
    ['https://app.example.com', false, true],
    ['http://localhost.example.com', false, false],
    ['null', false, false],
  ])('%s: by default %s, with CORS_ORIGINS %s', async (origin, ...expected) => {
    expect([await allowed(server, origin), await allowed(listed, origin)]).toEqual(expected);
  });

  test('a preflight allows the client’s headers', async () => {
    const asked = {
      origin: 'https://b.example.com',
      'access-control-request-headers': 'authorization,apollo-require-preflight',
    };
    expect(await send(listed, '/graphql', asked, { method: 'OPTIONS' })).toMatchObject({
      status: 204,
      headers: { 'access-control-allow-headers': 'authorization,apollo-require-preflight' },
    });
  });
});

describe('with an https PUBLIC_URL and ALLOWED_HOSTS', () => {
  const settings = {
    PUBLIC_URL: 'https://todos.example.com',
    ALLOWED_HOSTS: 'todos.example.com',
    ADMIN_EMAIL: '',
    ADMIN_PASSWORD: '',
  };
  const proxied = useServer({ ...settings, TRUST_PROXY: 'loopback' });
  const untrusting = useServer(settings);
  const host = { host: 'Todos.example.com:443' };
  const secure = { ...host, 'x-forwarded-proto': 'https' };

  test('a request from the proxy is answered, with HSTS', async () => {
    expect(await send(proxied, TYPENAME, secure)).toMatchObject({
      status: 200,
      headers: { 'strict-transport-security': 'max-age=31536000' },
    });
  });

  test('plain HTTP is redirected, or refused if it carries anything', async () => {
    expect(await send(proxied, '/graphql', host)).toMatchObject({
      status: 308,
      headers: { location: 'https://todos.example.com/graphql' },
    });
    expect(await statusOf(proxied, TYPENAME, { ...host, authorization: 'Bearer a' })).toBe(403);
    expect(await statusOf(proxied, '/graphql', { ...host, ...JSON_TYPE }, { body: '{}' })).toBe(403);
    expect([await statusOf(proxied, '/health'), await statusOf(proxied, '/ready')]).toEqual([200, 200]);
  });

  test('another host is refused, and forwarded headers count only from TRUST_PROXY', async () => {
    const forwarded = { ...secure, host: 'inner', 'x-forwarded-host': 'todos.example.com' };
    expect(await statusOf(proxied, TYPENAME, { ...secure, host: 'elsewhere.example' })).toBe(403);
    expect([await statusOf(proxied, TYPENAME, forwarded), await statusOf(untrusting, TYPENAME, forwarded)]).toEqual([
      200, 403,
    ]);
    expect(await statusOf(untrusting, TYPENAME, secure)).toBe(308);
  });
});

describe('GRAPHIQL=false', () => {
  const closed = useServer({ GRAPHIQL: 'false' });

  test('ends the page and introspection', async () => {
    expect((await send(closed, '/graphql', { accept: 'text/html' })).headers['content-type']).toContain('json');
    expect([
      await closed.anonymous.code(getIntrospectionQuery()),
      await closed.anonymous.code('{ __typename }'),
    ]).toEqual(['GRAPHQL_VALIDATION_FAILED', 'OK']);
  });
});
