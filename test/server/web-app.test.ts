import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { request } from 'node:http';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { parseConfig } from '../../src/app/config.ts';
import { startApp } from '../../src/app/running/app.ts';
import { createLogger } from '../../src/platform/logging/logger.ts';
import { createDatabase } from '../support/database.ts';
import { send } from '../support/http.ts';
import { clientsOf, TEST_SETTINGS } from '../support/server.ts';

const SCRIPT = 'console.log("Crème");\n'.repeat(200);
const FILES = {
  'index.html': ['<!doctype html><title>TodoQL</title>', 'text/html; charset=utf-8'],
  'sw.js': ['// The worker.', 'text/javascript; charset=utf-8'],
  'manifest.webmanifest': ['{}', 'application/manifest+json'],
  'icon.svg': ['<svg/>', 'image/svg+xml'],
  'icon-192.png': ['a picture', 'image/png'],
  'assets/index-B_x-1.js': [SCRIPT, 'text/javascript; charset=utf-8'],
  'assets/index-C2.css': ['a{}', 'text/css; charset=utf-8'],
  'assets/empty-D3.woff2': ['', 'font/woff2'],
};

let root;
let database;
let server;

async function write(name, content) {
  await mkdir(dirname(join(root, name)), { recursive: true });
  await writeFile(join(root, name), content);
}

async function start(settings = {}, folder = 'app') {
  const config = parseConfig({ ...TEST_SETTINGS, DATABASE_URL: database.url, RUN_JOBS: 'false', ...settings });
  const app = await startApp({ ...config, appFolder: join(root, folder) }, await createLogger('silent'), (error) => {
    throw error;
  });
  return { ...clientsOf(app.url), close: app.close };
}

async function startForTest(...given) {
  const started = await start(...given);
  onTestFinished(started.close);
  return started;
}

/** The status of a request whose path is sent exactly as it is given. A WebSocket that is accepted has 101. */
function statusOf({ url }, path, headers = {}) {
  return new Promise((done, fail) => {
    const answered = (response, socket = response) => {
      socket.destroy();
      done(response.statusCode);
    };
    request(url, { path, headers }).on('response', answered).on('upgrade', answered).on('error', fail).end();
  });
}

beforeAll(async () => {
  root = await mkdtemp(join(tmpdir(), 'todoql-app-'));
  for (const [name, [content]] of Object.entries(FILES)) await write(`app/${name}`, content);
  await write('outside.txt', 'not for clients');
  await write('app/.hidden', 'not for clients');
  database = await createDatabase();
  server = await start();
});

afterAll(async () => {
  await server?.close();
  await database?.drop();
  await rm(root, { recursive: true });
});

test('a checkout serves dist/app', () => {
  expect(parseConfig({}).appFolder).toBe(resolve('dist/app'));
});

test.each(Object.entries(FILES))('%s is served with its type, and only assets are kept', async (name, [text, type]) => {
  const { status, headers, body } = await send(server, `/app/${name}?v=1`);
  expect([status, headers['content-type'], String(body)]).toEqual([200, type, text]);
  expect(headers['cache-control']).toBe(
    name.startsWith('assets/') ? 'public, max-age=31536000, immutable' : 'no-cache',
  );
  expect(await send(server, `/app/${name}`, { 'if-none-match': headers.etag })).toMatchObject({
    status: 304,
    headers: { etag: headers.etag, 'cache-control': headers['cache-control'] },
  });
});

test('/app leads to the page by a relative address, which is right under any path', async () => {
  const page = await fetch(`${server.url}/app?from=home`);
  expect([page.url, await page.text()]).toEqual([`${server.url}/app/?from=home`, FILES['index.html'][0]]);
  const { location } = (await send(server, '/app')).headers;
  expect(new URL(location, 'https://example.com/todos/app').href).toBe('https://example.com/todos/app/');
});

test('text is compressed as well as the client allows, and pictures are left alone', async () => {
  const get = (coding, name = 'assets/index-B_x-1.js') => send(server, `/app/${name}`, { 'accept-encoding': coding });
  const [brotli, gzip, plain] = await Promise.all([get('gzip, deflate, br'), get('gzip, br;q=0'), get('zstd')]);
  expect([brotli, gzip, plain].map(({ headers }) => headers['content-encoding'])).toEqual(['br', 'gzip', undefined]);
  expect([brotliDecompressSync(brotli.body), gunzipSync(gzip.body), plain.body].map(String)).toEqual(
    Array(3).fill(SCRIPT),
  );
  expect(brotli.headers.vary).toBe('Accept-Encoding');
  expect((await get('br', 'icon-192.png')).headers['content-encoding']).toBeUndefined();
});

test('HEAD has the headers and no body, and other methods are refused', async () => {
  const head = await send(server, '/app/assets/index-B_x-1.js', {}, { method: 'HEAD' });
  expect([head.headers['content-length'], head.body.length]).toEqual([String(Buffer.byteLength(SCRIPT)), 0]);
  expect(await send(server, '/app/', {}, { body: 'a' })).toMatchObject({
    status: 405,
    headers: { allow: 'GET, HEAD' },
  });
});

test.each([
  '/app/../outside.txt',
  '/app/assets/../../outside.txt',
  '/app/%2e%2e/outside.txt',
  '/app/..%2foutside.txt',
  '/app/..\\outside.txt',
  '/app/.hidden',
  '/app//index.html',
  '/app/index.html%00',
  '/app/index.html/more',
  '/app/assets',
  '/app/assets/',
  '/app/assets/gone.js',
  `/app/${'a'.repeat(300)}`,
  '/apple',
])('%s is not found', async (path) => {
  expect(await statusOf(server, path)).toBe(404);
});

test('a missing asset is not cached, since another server may have it', async () => {
  expect((await send(server, '/app/assets/gone.js')).headers['cache-control']).toBe('no-store');
});

test.each(['', 'sw.js'])('/app/%s may use only this server, and nothing inline', async (name) => {
  const { headers } = await send(server, `/app/${name}`, { host: 'nas.test:3100' });
  expect(headers['content-security-policy'].split('; ')).toEqual([
    "default-src 'none'",
    ...['script', 'style', 'manifest', 'worker', 'font'].map((kind) => `${kind}-src 'self'`),
    "connect-src 'self' ws://nas.test:3100 wss://nas.test:3100",
    "img-src 'self' data: blob: http://nas.test:3100",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ]);
  const byAddress = await send(server, `/app/${name}`, { host: '[::1]:3100' });
  expect(byAddress.headers['content-security-policy']).toContain("connect-src 'self'; ");
});

test('an app that is not built says so, and each build is served with no restart', async () => {
  const fresh = await startForTest({}, 'later');
  const missing = await send(fresh, '/app/');
  expect([missing.status, String(missing.body)]).toEqual([503, expect.stringContaining('npm run build')]);
  await write('later/index.html', 'first');
  const first = await send(fresh, '/app/', { 'accept-encoding': 'gzip' });
  await write('later/index.html', 'second');
  const second = await send(fresh, '/app/', { 'accept-encoding': 'gzip', 'if-none-match': first.headers.etag });
  expect([first, second].map(({ body }) => String(gunzipSync(body)))).toEqual(['first', 'second']);
});

test.each([
  [{}, 'graphql', 200],
  [{ HOME_PAGE: 'App' }, 'app/', 200],
  [{ GRAPHIQL: 'false' }, 'app/', 200],
  [{ APP: 'false', HOME_PAGE: 'app' }, 'graphql', 404],
  [{ APP: 'false', GRAPHIQL: 'false' }, undefined, 404],
])('with %o, / leads to %s and /app/ is %i', async (settings, ...expected) => {
  const started = await startForTest(settings);
  expect([(await send(started, '/')).headers.location, await statusOf(started, '/app/')]).toEqual(expected);
});

describe.each([
  ['no PUBLIC_URL', {}, 'http://nas.test:3100'],
  ['a PUBLIC_URL on another host', { PUBLIC_URL: 'http://todos.test/home' }, 'http://todos.test'],
])('the app at a LAN address, with CORS_ORIGINS and %s', (_what, settings, linkOrigin) => {
  const own = { host: 'nas.test:3100', origin: 'http://nas.test:3100' };
  const foreign = { ...own, origin: 'http://nas.test:8080' };
  let lan;
  beforeAll(async () => {
    lan = await start({ CORS_ORIGINS: 'https://other.test', ...settings });
    return lan.close;
  });

  test('opens a WebSocket, which a page on another port cannot', async () => {
    const upgrade = {
      connection: 'upgrade',
      upgrade: 'websocket',
      'sec-websocket-version': '13',
      'sec-websocket-key': Buffer.alloc(16).toString('base64'),
    };
    const proxied = { ...own, host: 'inner:3100', 'sec-fetch-site': 'same-origin' };
    const opening = [own, proxied, foreign].map((from) => statusOf(lan, '/graphql', { ...upgrade, ...from }));
    expect(await Promise.all(opening)).toEqual([101, 101, 403]);
  });

  test('uploads a file, and may show it', async () => {
    const user = await lan.newUser();
    const query = `mutation ($file: File!) { addAttachment(todoId: "${(await user.createTodo()).id}", file: $file) { url } }`;
    const form = new FormData();
    form.set('operations', JSON.stringify({ query, variables: { file: null } }));
    form.set('map', '{"0": ["variables.file"]}');
    form.set('0', new File(['%PDF-1.7 Milk'], 'list.pdf'));
    const encoded = new Response(form);
    const headers = { ...user.headers, 'content-type': encoded.headers.get('content-type') };
    const body = await encoded.bytes();
    expect((await send(lan, '/graphql', { ...headers, ...foreign }, { body })).status).toBe(403);

    const { url } = JSON.parse((await send(lan, '/graphql', { ...headers, ...own }, { body })).body).data.addAttachment;
    expect(new URL(url).origin).toBe(linkOrigin);
    expect((await send(lan, '/app/', own)).headers['content-security-policy']).toContain(`blob: ${linkOrigin};`);
    expect(String((await send(lan, url.slice(url.indexOf('/attachments/')), own)).body)).toBe('%PDF-1.7 Milk');
  });
});
