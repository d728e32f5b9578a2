import { once } from 'node:events';
import { connect } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { useServer } from '../support/server.ts';

let steps = [];
const note =
  (step) =>
  ({ request }) =>
    void steps.push(`${step} ${request.headers.get('x-request-id')}`);
const server = useServer({}, [{ onRequest: note('read'), onResponse: note('answered') }]);

/** One that the server has accepted and answered on, so that it reads whatever comes next at once. */
async function openSocket() {
  const { hostname, port } = new URL(server.url);
  const socket = connect(Number(port), hostname);
  onTestFinished(() => socket.destroy());
  socket.write(post('{ __typename }'));
  await once(socket, 'data');
  return socket;
}

function post(query, headers = {}) {
  const body = JSON.stringify({ query });
  const all = { host: 'localhost', 'content-type': 'application/json', 'content-length': body.length, ...headers };
  const lines = Object.entries(all).map(([name, value]) => `${name}: ${value}\r\n`);
  return `POST /graphql HTTP/1.1\r\n${lines.join('')}\r\n${body}`;
}

test('requests that arrive together go through the plugins side by side', async () => {
  const sockets = { a: await openSocket(), b: await openSocket() };
  steps = [];
  for (const [id, socket] of Object.entries(sockets)) socket.write(post('{ __typename }', { 'x-request-id': id }));
  await Promise.all(Object.values(sockets).map((socket) => once(socket, 'data')));
  expect([steps.slice(0, 2).sort(), steps.slice(2).sort()]).toEqual([
    ['read a', 'read b'],
    ['answered a', 'answered b'],
  ]);
});

test('a write takes effect though its sender hangs up at once', async () => {
  const user = await server.newUser();
  const socket = await openSocket();
  socket.end(post('mutation { createTodo(input: { title: "Sent" }) { id } }', user.headers));
  await expect.poll(() => user.allTodos()).toMatchObject([{ title: 'Sent' }]);
});
