import { readFileSync } from 'node:fs';
import { connect } from 'node:http2';
import { join } from 'node:path';
import { setDefaultCACertificates } from 'node:tls';
import { expect, onTestFinished, test } from 'vitest';
import { LIMITS } from '../../src/server/operations/limits.ts';
import { Phone, setting, vtodo, xml } from '../support/dav.ts';
import { attach, download } from '../support/files.ts';
import { ROOT, spawnServer } from '../support/process.ts';
import { clientsOf } from '../support/server.ts';
import { TODO_CHANGES, TRANSPORTS } from '../support/streams.ts';
import { idsSeenBy, Writers } from '../support/writers.ts';
import { daemonFolder, freePort } from './daemons.ts';
import { startPostgres15 } from './postgres-15.ts';

const WRITERS = 4;

/** Two servers behind deploy/nginx.conf, in which only ports and the certificate's paths are changed. */
async function startSite() {
  const postgres = await startPostgres15();
  const [port, ...ports] = [await freePort(), await freePort(), await freePort()];
  const url = `https://127.0.0.1:${port}`;
  const settings = { DATABASE_URL: postgres.url, TRUST_PROXY: 'loopback', PUBLIC_URL: url, SHUTDOWN_DELAY_MS: '' };
  const startServer = (index) => spawnServer({ ...settings, PORT: String(ports[index]) });
  const servers = await Promise.all([0, 1].map(startServer));

  const site = daemonFolder();
  const { cert, key, pem } = site.certificate('nginx');
  setDefaultCACertificates([pem]);
  const configure = (down = undefined) => {
    const shipped = readFileSync(join(ROOT, 'deploy/nginx.conf'), 'utf8')
      .replace('listen 443', `listen 127.0.0.1:${port}`)
      .replace(/:310([12])/g, (_, number) => `:${ports[number - 1]}${number - 1 === down ? ' down' : ''}`)
      .replace(/\S+fullchain\.pem/, cert)
      .replace(/\S+privkey\.pem/, key);
    const paths = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path ${name};`);
    const main = 'daemon off; pid nginx.pid; error_log stderr notice; events {}';
    // Debian's own nginx.conf turns gzip on.
    return site.write('nginx.conf', `${main} http { access_log off; gzip on; ${paths.join(' ')}\n${shipped} }`);
  };
  const nginx = await site.start('nginx', ['-p', site.folder, '-e', 'stderr', '-c', configure()], { port });

  return {
    ...clientsOf(url),
    servers,
    async restart(index, signal) {
      const { code } = await servers[index].stop(signal);
      servers[index] = await startServer(index);
      return code;
    },
    async reload({ down } = {}) {
      const retired = () => nginx.log.split('gracefully shutting down').length;
      const before = retired();
      configure(down);
      nginx.child.kill('SIGHUP');
      await expect.poll(retired).toBeGreaterThan(before);
    },
  };
}

/** Subscribes as a client should: again, from its last cursor, whenever the stream ends. */
async function follow(watch, user) {
  const streams = [watch(user)];
  await expect.poll(() => streams[0].events.length).toBe(1);
  const timer = setInterval(() => {
    if (streams.at(-1).ended) streams.push(watch(user, streams.flatMap(({ events }) => events).at(-1).cursor));
  }, 50);
  onTestFinished(() => clearInterval(timer));
  return streams;
}

async function underLoad(site, headers, act) {
  const user = await site.admin();
  const followers = await Promise.all(TRANSPORTS.map(([, watch]) => follow(watch, user)));
  const writers = new Writers(user.with(headers), WRITERS);
  await writers.progress();
  await act(writers);
  await writers.verify();
  for (const streams of followers) {
    expect(streams.length).toBeGreaterThan(1);
    const missing = () => new Set(writers.acknowledged.keys()).difference(new Set(streams.flatMap(idsSeenBy))).size;
    await expect.poll(missing).toBe(0);
  }
  return writers;
}

test('a rolling restart that takes each server out of nginx first fails no request and misses no change', async () => {
  const site = await startSite();
  // A reload closes nginx's idle connections, and fetch, unlike a browser, does not retry on one that has just closed.
  const { failures } = await underLoad(site, { connection: 'close' }, async (writers) => {
    for (const index of [0, 1]) {
      await site.reload({ down: index });
      expect(await site.restart(index, 'SIGTERM')).toBe(0);
      await site.reload();
      await writers.progress();
      await expect.poll(() => site.servers[index].output.stdout).toContain('"status":200');
    }
  });
  expect(failures).toEqual([]);
});

test('servers that stop or die unannounced cost at most the requests under way, and no change is missed', async () => {
  const site = await startSite();
  await underLoad(site, {}, async (writers) => {
    for (const [index, signal] of ['SIGTERM', 'SIGKILL'].entries()) {
      const before = writers.failures.length;
      await site.restart(index, signal);
      await writers.progress();
      expect(writers.failures.length - before).toBeLessThanOrEqual(WRITERS);
    }
  });
});

test('nginx passes the largest attachment both ways, and replaces the forwarding headers of a client', async () => {
  const site = await startSite();
  const user = await site.admin();
  const { id } = await user.createTodo();
  const bytes = await attach(user, id, 10 * 2 ** 20);
  expect((await download(user, id)).equals(bytes)).toBe(true);

  const forged = { 'x-forwarded-for': '192.0.2.1', 'x-forwarded-proto': 'http', 'x-request-id': 'forged' };
  expect(await user.with(forged).code('{ me { id } }')).toBe('OK');

  const logged = () => site.servers.flatMap(({ output }) => output.stdout.match(/.*"forged".*/g) ?? []);
  await expect.poll(logged).toEqual([expect.stringContaining('"127.0.0.1"')]);
});

test('nginx passes the methods of CalDAV, and its ETags and names as they are', async () => {
  const phone = new Phone(await (await startSite()).admin());
  const [list, text] = [`${phone.home}a%20list/`, vtodo('a')];
  const rename = xml('D:propertyupdate', setting('<D:displayname>b</D:displayname>'));
  expect((await phone.send('PROPFIND', '/.well-known/caldav')).headers.get('location')).toBe('/dav/');
  expect((await phone.send('OPTIONS', '/dav/')).headers.get('dav')).toContain('calendar-access');
  expect((await phone.send('MKCALENDAR', list)).status).toBe(201);
  expect(await phone.rows('PROPPATCH', list, rename)).toMatchObject([{ statuses: { displayname: 200 } }]);
  const sync = await phone.follow(list);
  const { etag } = await phone.put(`${list}a.ics`, text);
  await phone.send('MOVE', `${list}a.ics`, undefined, { destination: `${phone.client.url}${list}a%2Fb.ics` });
  expect([await sync(), await phone.get(`${list}a%2Fb.ics`)]).toMatchObject(['-a.ics a%2Fb.ics', { text, etag }]);
  expect((await phone.delete(list)).status).toBe(204);
});

test('nginx speaks HTTP/2, over which many streams share one connection', async () => {
  const site = await startSite();
  const user = await site.admin();
  const session = connect(site.url);
  onTestFinished(() => void session.destroy());
  const headers = {
    ':path': `/graphql?${new URLSearchParams({ query: TODO_CHANGES })}`,
    accept: 'text/event-stream',
    ...user.headers,
  };
  const received = Array(8).fill('');
  for (const index of received.keys()) {
    session
      .request(headers)
      .on('error', () => {})
      .on('data', (chunk) => (received[index] += chunk));
  }
  await expect.poll(() => received).toEqual(Array(8).fill(expect.stringContaining('event: next')));
  const { id } = await user.createTodo();
  await expect.poll(() => received).toEqual(Array(8).fill(expect.stringContaining(id)));
});

test('nginx waits for a reply longer than any request may take', () => {
  const [, seconds] = /^\s*proxy_read_timeout (\d+)s;/m.exec(readFileSync(join(ROOT, 'deploy/nginx.conf'), 'utf8'));
  expect(Number(seconds)).toBeGreaterThan(Math.max(LIMITS.uploadSeconds, LIMITS.lengthySeconds));
});
