import { once } from 'node:events';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import WebSocket from 'ws';
import { send } from '../support/http.ts';
import { serverOn, useServer } from '../support/server.ts';
import { socketOf } from '../support/streams.ts';

// What real clients and proxies send.
const server = useServer();
let user;
beforeAll(async () => {
  user = await server.newUser();
});
const ME = '{ me { role } }';
const ANSWER = { data: { me: { role: 'USER' } } };
const post = (body, headers = {}) =>
  send(server, '/graphql', { 'content-type': 'application/json', ...user.headers, ...headers }, { body });
const replyTo = async (params, headers = {}) => JSON.parse((await post(JSON.stringify(params), headers)).body);

const JAVA = 'text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2';
const FIREFOX = 'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8';

test.each([
  ['application/json, text/html;q=0.1', 'application/json'],
  ['text/html;q=0, */*', 'application/json'],
  ['text/html, application/json', 'application/json'],
  [JAVA, 'application/json'],
  ['application/graphql-response+json;q=0.5, application/json', 'application/json'],
  ['application/graphql-response+json; charset=UTF-8, application/json', 'application/graphql-response+json'],
  ['application/json;q=0, text/event-stream', 'text/event-stream'],
  ['text/event-stream, */*', 'text/event-stream'],
  ['text/event-stream, application/json', 'application/json'],
  ['text/event-stream; charset=utf8', 'text/event-stream'],
  ['application/graphql-response+json; v=1', 'application/graphql-response+json'],
  ['text/*', 'application/json'],
  ['image/png', 'application/json'],
  [FIREFOX, 'text/html'],
  ['text/html', 'text/html'],
])('a query by GET with Accept: %s gets %s', async (accept, type) => {
  const { status, headers } = await send(server, '/graphql?query={__typename}', { accept, 'accept-encoding': 'gzip' });
  expect([status, headers['content-type']]).toEqual([200, `${type}; charset=utf-8`]);
});

test('an offer to upgrade to HTTP/2 is passed over', async () => {
  expect(await replyTo({ query: ME }, { connection: 'Upgrade, HTTP2-Settings', upgrade: 'h2c' })).toEqual(ANSWER);
});

test.each(['windows-1252', 'ISO-8859-1', 'cp1252'])('a body in %s keeps its € and “ ”', async (charset) => {
  const body = Buffer.from(
    '{"query":"mutation { createTodo(input: {title: \\"\x93\x80\x94\\"}) { title } }"}',
    'latin1',
  );
  const reply = await post(body, { 'content-type': `application/json; charset=${charset}` });
  expect(JSON.parse(reply.body).data.createTodo.title).toBe('“€”');
});

test.each([
  { id: 'A' },
  { doc_id: 1, name: 'B' },
  { variables: '' },
  { variables: 'null' },
  { variables: [] },
  { extensions: '' },
  { operationName: '' },
])('a request with %j runs', async (more) => expect(await replyTo({ query: ME, ...more })).toEqual(ANSWER));

test('variables may be JSON in a string', async () => {
  const query = 'query ($all: Boolean!) { me { role name @include(if: $all) } }';
  expect(await replyTo({ query, variables: '{"all":false}' })).toEqual(ANSWER);
});

test.each([
  [{ 'user-agent': 'curl/8.5.0' }, true],
  [{ 'user-agent': 'Mozilla/5.0 (Windows NT 10.0) WindowsPowerShell/5.1' }, true],
  [{ 'user-agent': 'Mozilla/5.0 (X11; Linux x86_64) Firefox/140.0' }, false],
  [{ 'sec-fetch-mode': 'cors' }, false],
  [{ origin: 'http://localhost:5173' }, false],
  [{ authorization: 'Bearer expired' }, false],
])('with %j, Basic is offered: %s', async (given, offered) => {
  const { status, headers } = await send(server, `/graphql?${new URLSearchParams({ query: ME })}`, given);
  expect([status, headers['www-authenticate']]).toEqual([401, expect.stringContaining('Bearer')]);
  expect(headers['www-authenticate'].includes('Basic realm=')).toBe(offered);
});

test.each(['', 'Token ', 'JWT '])('a good token after "%s" is told what the header must begin with', async (scheme) => {
  expect(await user.with({ authorization: scheme + user.tokens.accessToken }).error(ME)).toMatchObject({
    code: 'UNAUTHENTICATED',
    message: expect.stringContaining('must begin with "Bearer "'),
  });
});

test('over SSE, a wrong operationName is an error event', async () => {
  const { status, body } = await post(JSON.stringify({ query: ME, operationName: 'Other' }), {
    accept: 'text/event-stream',
  });
  expect([status, String(body)]).toEqual([
    200,
    expect.stringMatching(/event: next\ndata: .*OPERATION_RESOLUTION_FAILURE/),
  ]);
});

describe('a WebSocket', () => {
  test.each([
    (value) => ({ headers: { Authorization: value } }),
    (value) => ({ headers: { authorization: value } }),
    (value) => ({ AUTHORIZATION: value, headers: null }),
  ])('finds its credentials in %s', async (params) => {
    const socket = socketOf(user, { connectionParams: params(user.headers.authorization) });
    expect((await socket.iterate({ query: ME }).next()).value).toEqual(ANSWER);
  });

  test.each([['graphql-ws'], []])('with the subprotocol %s is told the right one', async (...protocols) => {
    const [code, reason] = await once(new WebSocket(`${server.url.replace('http', 'ws')}/graphql`, protocols), 'close');
    expect([code, String(reason)]).toEqual([4406, expect.stringContaining('graphql-transport-ws')]);
  });

  test('is secure if a trusted proxy says wss', async () => {
    const open = async (settings) => {
      const { url } = await serverOn(server.database, { PUBLIC_URL: 'https://todos.example.com', ...settings });
      const headers = { 'x-forwarded-proto': 'wss' };
      const socket = new WebSocket(`${url.replace('http', 'ws')}/graphql`, 'graphql-transport-ws', { headers });
      onTestFinished(() => socket.terminate());
      return once(socket, 'open').then(() => 'open', String);
    };
    expect([await open({ TRUST_PROXY: 'loopback' }), await open({})]).toEqual(['open', expect.stringContaining('403')]);
  });
});
