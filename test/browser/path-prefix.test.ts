import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { connect } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { Planner } from '../support/planner.ts';
import { startServer } from '../support/server.ts';
import { addTodo, expectOutline } from './app.ts';
import { useBrowser } from './chromium.ts';
import { logIn } from './forms.ts';

const PREFIX = '/home/todos';
const openProfile = useBrowser();

/** Passes on only what is under the prefix, with the prefix removed, as a home server's proxy does. */
async function startProxy(portBehind) {
  const strays = [];
  const pathOf = ({ url }) => (url.startsWith(PREFIX) ? url.slice(PREFIX.length) : `/stray/${strays.push(url)}`);
  const proxy = createServer((incoming, reply) => {
    const { method, headers } = incoming;
    const passed = request({ host: '127.0.0.1', port: portBehind(), path: pathOf(incoming), method, headers });
    passed.on('response', (answer) => answer.pipe(reply.writeHead(answer.statusCode, answer.headers)));
    incoming.pipe(passed).on('error', () => reply.destroy());
  });
  proxy.on('upgrade', (incoming, socket) => {
    const behind = connect(portBehind(), '127.0.0.1');
    const headers = Object.entries(incoming.headers).map(([name, value]) => `${name}: ${value}\r\n`);
    behind.write(`GET ${pathOf(incoming)} HTTP/1.1\r\n${headers.join('')}\r\n`);
    socket
      .on('error', () => behind.destroy())
      .pipe(behind)
      .on('error', () => socket.destroy())
      .pipe(socket);
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => proxy.close().closeAllConnections());
  return { url: `http://127.0.0.1:${proxy.address().port}${PREFIX}`, strays };
}

test('the app works under the path of PUBLIC_URL, live and offline', async () => {
  const proxy = await startProxy(() => new URL(server.url).port);
  const server = await startServer({ PUBLIC_URL: proxy.url, HOME_PAGE: 'app' });
  onTestFinished(server.close);
  const ann = await Planner.on(server);
  const { context, openTab, faults } = await openProfile({ timezoneId: 'UTC' });
  const page = await openTab(`${proxy.url}/`);
  expect(page.url()).toBe(`${proxy.url}/app/`);

  const socket = page.waitForEvent('websocket');
  await logIn(page, ann.client.user.email);
  await page.getByRole('link', { name: 'Inbox' }).click();
  await page.getByText('Your inbox is clear').waitFor();
  expect((await socket).url()).toBe(`${proxy.url.replace('http', 'ws')}/graphql`);
  await ann.add({ title: 'a' });
  await expectOutline(page, ['a']);
  await addTodo(page, 'b');
  await expect.poll(() => ann.outline()).toBe('a b');

  await page.evaluate(() => navigator.serviceWorker.ready);
  await context.setOffline(true);
  await page.reload();
  await expectOutline(page, ['a', 'b']);
  expect([faults, proxy.strays]).toEqual([[], []]);
});
