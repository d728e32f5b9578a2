import { createECDH, createPublicKey, randomBytes, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import ece from 'http_ece';
import { jwtVerify } from 'jose';

// Receivers on loopback. This file does not import vitest, so that the benchmarks can use it: a test ends a receiver
// with `onTestFinished(receiver.close)`.

/** The setting that lets a server reach these receivers. */
export const ALLOW_LOOPBACK = { OUTBOUND_ALLOW: '127.0.0.1' };

/** An HTTP server that keeps its `requests`, and passes each to `answer` with its response. `open` counts connections. */
export async function startReceiver(answer = (_request, response) => response.end()) {
  const receiver = { requests: [], open: 0 };
  const server = createServer(async (incoming, response) => {
    const body = await buffer(incoming).catch(() => undefined);
    if (!body) return;
    const request = { method: incoming.method, path: incoming.url, headers: incoming.headers, body };
    receiver.requests.push(request);
    await answer(request, response);
  });
  server.on('connection', (socket) => {
    receiver.open++;
    socket.on('close', () => receiver.open--);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return Object.assign(receiver, {
    url: `http://127.0.0.1:${server.address().port}`,
    /** Ends the connections that are open, and goes on listening. */
    hangUp: () => server.closeAllConnections(),
    close: () => new Promise((resolve) => server.close(() => resolve()).closeAllConnections()),
  });
}

/** Takes requests, and never answers. `subscribe` gives a push subscription at it, and `topic` a topic's address. */
export async function startSilentReceiver() {
  const receiver = await startReceiver(() => {});
  return Object.assign(receiver, {
    subscribe: () => newBrowser(receiver.url).input,
    topic: (name = randomUUID()) => `${receiver.url}/${name}`,
  });
}

function newBrowser(origin, name = 'Phone') {
  const key = createECDH('prime256v1');
  const [p256dh, auth] = [key.generateKeys('base64url'), randomBytes(16).toString('base64url')];
  const path = `/push/${randomUUID()}`;
  return { key, path, input: { name, endpoint: origin + path, p256dh, auth } };
}

/** Returns the claims of an `Authorization: vapid` header (RFC 8292). Throws unless `publicKey` signed them. */
async function verifyVapid(header, audience, publicKey) {
  const [, token, sentKey] = /^vapid t=(\S+), ?k=(\S+)$/.exec(header);
  if (publicKey !== undefined && sentKey !== publicKey) throw new Error('Not the key of the subscription.');
  const point = Buffer.from(sentKey, 'base64url');
  const [x, y] = [point.subarray(1, 33), point.subarray(33)].map((half) => half.toString('base64url'));
  const key = createPublicKey({ format: 'jwk', key: { kty: 'EC', crv: 'P-256', x, y } });
  const { payload } = await jwtVerify(token, key, { audience, algorithms: ['ES256'], requiredClaims: ['exp', 'sub'] });
  if (payload.exp > Date.now() / 1000 + 86_400) throw new Error('Valid for over a day.');
  if (/localhost|\.local\b/.test(payload.sub)) throw new Error('Apple refuses this subject.');
  return payload;
}

/**
 * A push service and its browsers. `subscribe(serverInfo.pushPublicKey)` gives a subscription, whose `input` is a
 * `PushChannelInput` and whose `messages` are the decrypted notices. While its `status` is set, that is the answer.
 * `onMessage` is called with each notice and its subscription.
 */
export async function startPushService(onMessage = () => {}) {
  const browsers = new Map();
  const service = await startReceiver(async ({ path, headers, body }, response) => {
    const reply = (status) => response.writeHead(status).end('Words of the push service.');
    if (!browsers.has(path)) return reply(404);
    const { key, publicKey, subscription } = browsers.get(path);
    subscription.attempts++;
    if (subscription.status) return reply(subscription.status);
    const claims = await verifyVapid(headers.authorization, service.url, publicKey).catch(() => undefined);
    if (!claims) return reply(403);
    if (body.length > 4096) return reply(413);
    if (!/^\d+$/.test(headers.ttl) || headers['content-encoding'] !== 'aes128gcm') return reply(400);
    const notice = JSON.parse(
      ece.decrypt(body, { version: 'aes128gcm', privateKey: key, authSecret: subscription.input.auth }),
    );
    subscription.claims = claims;
    subscription.messages.push(notice);
    onMessage(notice, subscription);
    return reply(201);
  });
  return Object.assign(service, {
    subscribe(publicKey = undefined, name = undefined) {
      const { key, path, input } = newBrowser(service.url, name);
      const subscription = { input, messages: [], attempts: 0, status: undefined, claims: undefined };
      browsers.set(path, { key, publicKey, subscription });
      return subscription;
    },
  });
}

/**
 * Stands in for an ntfy server whose root is at `path`. `messages` holds the JSON that it accepted. With `accessToken`
 * it wants that token. While `status` is set, that is the answer.
 */
export async function startNtfy({ path = '', accessToken = undefined } = {}) {
  const ntfy = await startReceiver(({ path: requested, headers, body }, response) => {
    const reply = (status) => response.writeHead(status).end('{"error":"Words of ntfy."}');
    if (ntfy.status) return reply(ntfy.status);
    if (requested !== `${path}/`) return reply(404);
    if (accessToken && headers.authorization !== `Bearer ${accessToken}`)
      return reply(headers.authorization ? 401 : 403);
    ntfy.messages.push(JSON.parse(body));
    return reply(200);
  });
  return Object.assign(ntfy, {
    messages: [],
    status: undefined,
    topic: (name = randomUUID()) => `${ntfy.url}${path}/${name}`,
  });
}
