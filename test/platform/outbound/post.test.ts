import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { addressCheck } from '../../../src/platform/outbound/addresses.ts';
import { Outbound } from '../../../src/platform/outbound/outbound.ts';
import { post } from '../../../src/platform/outbound/post.ts';
import { launch, succeeded } from '../../support/process.ts';
import { startReceiver } from '../../support/receivers.ts';

const REFUSED = { error: expect.stringContaining('OUTBOUND_ALLOW'), final: true };

async function receiverForTest(answer = undefined, place = undefined) {
  const receiver = await startReceiver(answer, place);
  onTestFinished(receiver.close);
  return receiver;
}

/** A TCP server that calls `answer` with the socket when a request begins. Gives its address. */
async function rawReceiver(answer) {
  const server = createServer((socket) => socket.on('error', () => {}).once('data', () => answer(socket)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `127.0.0.1:${server.address().port}`;
}

const request = (url) => ({ url, headers: { 'X-Test': 'a' }, body: 'é' });
const send = (url, settings = {}) =>
  new Outbound({ OUTBOUND: true, OUTBOUND_ALLOW: ['127.0.0.1'], ...settings }).post(request(url));
const sendWith = (url, rules) =>
  post(request(url), { isAllowed: addressCheck(['127.0.0.1']), timeoutMs: 60_000, ...rules });
const named = (url, name) => url.replace('127.0.0.1', name);

test('a request reaches an allowed address, and gives only the status', async () => {
  const receiver = await receiverForTest((_, response) => response.writeHead(418, 'Secret').end('Secret'));
  expect(await send(`${named(receiver.url, 'localhost')}/a?b`)).toEqual({ status: 418 });
  expect(receiver.requests).toMatchObject([
    { path: '/a?b', headers: { 'x-test': 'a', 'content-length': '2' }, body: Buffer.from('é') },
  ]);
});

test('without an exception, loopback is refused by address and by name', async () => {
  const { url, requests } = await receiverForTest();
  for (const host of ['127.0.0.1', 'localhost', '[::ffff:127.0.0.1]']) {
    expect(await send(named(url, host), { OUTBOUND_ALLOW: [] })).toEqual(REFUSED);
  }
  expect(requests).toEqual([]);
});

test('OUTBOUND=false sends nothing, even to an allowed address', async () => {
  const { url, requests } = await receiverForTest();
  expect(await send(url, { OUTBOUND: false })).toEqual({ error: expect.stringContaining('OUTBOUND='), final: true });
  expect(requests).toEqual([]);
});

// Only Linux has a second loopback address without any set-up.
test.runIf(process.platform === 'linux')(
  'a name is looked up once, and only its allowed addresses are tried',
  async () => {
    const first = await receiverForTest();
    const { port } = new URL(first.url);
    const second = await receiverForTest(undefined, { host: '127.0.0.2', port: Number(port) });
    const asked = [];
    const findAddresses = async (name) => asked.push(name) && ['127.0.0.1', '127.0.0.2'];
    const rules = { findAddresses, isAllowed: addressCheck(['127.0.0.2']) };
    expect(await sendWith(`http://two.localhost:${port}`, rules)).toEqual({ status: 200 });
    expect([asked, first.requests]).toEqual([['two.localhost'], []]);
    expect(second.requests).toMatchObject([{ headers: { host: `two.localhost:${port}` } }]);
  },
);

test('a redirect is not followed', async () => {
  const other = await receiverForTest();
  const { url } = await receiverForTest((_, response) => response.writeHead(307, { location: other.url }).end());
  expect([await send(url), other.requests]).toEqual([{ status: 307 }, []]);
});

test('a proxy in the environment is not used', async () => {
  const [proxy, receiver] = [await receiverForTest(), await receiverForTest()];
  const script = `
    const { Outbound } = await import(${JSON.stringify(new URL('../../../src/platform/outbound/outbound.ts', import.meta.url))});
    await new Outbound({ OUTBOUND: true, OUTBOUND_ALLOW: ['127.0.0.1'] }).post(${JSON.stringify(request(receiver.url))});`;
  const env = { NODE_USE_ENV_PROXY: '1', HTTP_PROXY: proxy.url, http_proxy: proxy.url, NO_PROXY: '', no_proxy: '' };
  succeeded(await launch([process.execPath, '--input-type=module', '-e', script], { env }).exited);
  expect([proxy.requests.length, receiver.requests.length]).toEqual([0, 1]);
});

test('an endless reply is cut off after its head', async () => {
  const receiver = await receiverForTest((_, response) => response.write('a'.repeat(100_000)));
  expect(await send(receiver.url)).toEqual({ status: 200 });
  await expect.poll(() => receiver.open).toBe(0);
});

test('the time limit covers a reply that trickles, and a name that is never found', async () => {
  const host = await rawReceiver((socket) => {
    const timer = setInterval(() => socket.write('HTTP/1.1 102 Processing\r\n\r\n'), 20);
    socket.on('close', () => clearInterval(timer));
  });
  const timedOut = { error: 'The receiver did not answer within 0.2 s.', final: false };
  expect(await sendWith(`http://${host}`, { timeoutMs: 200 })).toEqual(timedOut);
  const findAddresses = () => new Promise(() => {});
  expect(await sendWith('http://slow.localhost', { timeoutMs: 200, findAddresses })).toEqual(timedOut);
});

test.each([
  ['http', 'SSH-2.0-Secret\r\n', "The receiver's answer is not HTTP."],
  ['http', `HTTP/1.1 200 OK\r\nA: ${'a'.repeat(100_000)}\r\n\r\n`, "The receiver's answer is not HTTP."],
  ['http', '', 'The receiver closed the connection without an answer.'],
  ['http', 'HTTP/1.1 101 Secret\r\nConnection: upgrade\r\nUpgrade: a\r\n\r\n', expect.stringContaining('closed')],
  ['https', 'HTTP/1.1 400 Secret\r\n\r\n', 'No TLS connection could be made. Does the receiver use https?'],
])('a broken reply is described in our own words: %# over %s', async (scheme, reply, error) => {
  const host = await rawReceiver((socket) => socket.end(reply));
  expect(await send(`${scheme}://${host}`)).toEqual({ error, final: false });
});
