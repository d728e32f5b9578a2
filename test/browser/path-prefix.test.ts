import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { connect } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { Planner } from '../support/planner.ts';
import { startServer } from '../support/server.ts';
import { addTodo, button, expectOutline } from './app.ts';
import { useBrowser } from './chromium.ts';
import { logIn } from './forms.ts';
import { deliverPush, shown, tap } from './push-device.ts';

const PREFIX = '/home/todos';
const openProfile = useBrowser({ notifications: true });

/**
 * Passes on only what is under the prefix, with the prefix removed, as a home server's proxy does. After `upgrade`, it
 * serves a new version of the worker.
 */
async function startProxy(portBehind) {
  const strays = [];
  let newWorker;
  const pathOf = ({ url }) => (url.startsWith(PREFIX) ? url.slice(PREFIX.length) : `/stray/${strays.push(url)}`);
  const proxy = createServer((incoming, reply) => {
    if (newWorker && incoming.url.endsWith('/sw.js'))
      return reply.writeHead(200, { 'content-type': 'text/javascript' }).end(newWorker);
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
  const upgrade = () => {
    newWorker = `${readFileSync('dist/app/sw.js')}\n// A new version.`;
  };
  return { url: `http://127.0.0.1:${proxy.address().port}${PREFIX}`, strays, upgrade };
}

test('the app works under the path of PUBLIC_URL, live and offline, and takes a tap and an update there', async () => {
  const proxy = await startProxy(() => new URL(server.url).port);
  const server = await startServer({ PUBLIC_URL: proxy.url, HOME_PAGE: 'app' });
  onTestFinished(server.close);
  const ann = await Planner.on(server);
  const { context, openTab, faults } = await openProfile({ timezoneId: 'UTC', permissions: ['notifications'] });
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
  await context.setOffline(false);

  const push = JSON.stringify({ title: 'Home', body: 'Ben joined.', page: 'notifications', tag: 'one' });
  await deliverPush(page, push);
  await expect.poll(() => shown(page)).toHaveLength(1);
  await tap(context, 'one');
  await page.waitForURL(`${proxy.url}/app/#/notifications`);

  proxy.upgrade();
  await page.evaluate(async () => void (await (await navigator.serviceWorker.ready).update()));
  await page.getByText('A new version of TodoQL is ready.').waitFor();
  await Promise.all([page.waitForEvent('load'), button(page, 'Reload').click()]);
  expect(await page.evaluate(async () => (await navigator.serviceWorker.ready).waiting)).toBeNull();
  expect([faults, proxy.strays]).toEqual([[], []]);
});
