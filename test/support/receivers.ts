import { createECDH, createPublicKey, type ECDH, randomBytes, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import { createRequire } from 'node:module';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { type JWTPayload, jwtVerify } from 'jose';
import type { PushTarget, ShortMessage } from '../../src/features/channels/senders/sender.ts';

// Receivers on loopback. The benchmarks use them too, so this file has types and does not import vitest. A test ends a
// receiver with `onTestFinished(receiver.close)`.

const ece: { decrypt(body: Buffer, keys: object): Buffer } = createRequire(import.meta.url)('http_ece');

/** The setting that lets a server reach these receivers. */
export const ALLOW_LOOPBACK = { OUTBOUND_ALLOW: '127.0.0.1' };

interface Received {
  readonly path: string;
  readonly headers: IncomingHttpHeaders;
  readonly body: Buffer;
}

export interface Receiver {
  readonly url: string;
  readonly requests: Received[];
  /** The number of connections that are open. */
  open: number;
  /** Ends the connections that are open, and goes on listening. */
  hangUp(): void;
  close(): Promise<void>;
}

/** An HTTP server that keeps its requests, and passes each to `answer`. */
export async function startReceiver(
  answer: (request: Received, response: ServerResponse) => unknown = (_request, response) => response.end(),
  { host = '127.0.0.1', port = 0 } = {},
): Promise<Receiver> {
  const server = createServer(async (incoming, response) => {
    const body = await buffer(incoming).catch(() => undefined);
    if (!body) return;
    const request = { path: String(incoming.url), headers: incoming.headers, body };
    receiver.requests.push(request);
    await answer(request, response);
  });
  server.on('connection', (socket) => {
    receiver.open++;
    socket.on('close', () => receiver.open--);
  });
  await once(server.listen(port, host), 'listening');
  const receiver: Receiver = {
    url: `http://${host}:${(server.address() as AddressInfo).port}`,
    requests: [],
    open: 0,
    hangUp: () => server.closeAllConnections(),
    close: () => new Promise((resolve) => server.close(() => resolve()).closeAllConnections()),
  };
  return receiver;
}

type PushChannelInput = PushTarget & { readonly name: string };

export interface SilentReceiver extends Receiver {
  subscribe(): PushChannelInput;
  /** Gives the address of an ntfy topic. */
  topic(name?: string): string;
}

/** Takes requests, and never answers. */
export async function startSilentReceiver(): Promise<SilentReceiver> {
  const receiver = await startReceiver(() => {});
  return Object.assign(receiver, {
    subscribe: () => newBrowser(receiver.url).input,
    topic: (name: string = randomUUID()) => `${receiver.url}/${name}`,
  });
}

function newBrowser(origin: string, name = 'Phone'): { key: ECDH; path: string; input: PushChannelInput } {
  const key = createECDH('prime256v1');
  const [p256dh, auth] = [key.generateKeys('base64url'), randomBytes(16).toString('base64url')];
  const path = `/push/${randomUUID()}`;
  return { key, path, input: { name, endpoint: origin + path, p256dh, auth } };
}

/** Returns the claims of an `Authorization: vapid` header (RFC 8292). Throws unless `publicKey` signed them. */
async function verifyVapid(header: string, audience: string, publicKey: string | undefined): Promise<JWTPayload> {
  const [, token = '', sentKey = ''] = /^vapid t=(\S+), ?k=(\S+)$/.exec(header) ?? [];
  const point = Buffer.from(publicKey ?? sentKey, 'base64url');
  if (point.toString('base64url') !== sentKey) throw new Error('Not the key of the subscription.');
  const [x, y] = [point.subarray(1, 33), point.subarray(33)].map((half) => half.toString('base64url'));
  const key = createPublicKey({ format: 'jwk', key: { kty: 'EC', crv: 'P-256', x, y } });
  const { payload } = await jwtVerify(token, key, { audience, algorithms: ['ES256'], requiredClaims: ['exp', 'sub'] });
  if (Number(payload.exp) > Date.now() / 1000 + 86_400) throw new Error('Valid for over a day.');
  if (/localhost|\.local\b/.test(String(payload.sub))) throw new Error('Apple refuses this subject.');
  return payload;
}

export interface PushSubscription {
  readonly input: PushChannelInput;
  /** Decrypted. */
  readonly messages: ShortMessage[];
  attempts: number;
  /** While it is set, this is the answer. */
  status?: number;
  /** The VAPID claims of the latest message. */
  claims?: JWTPayload;
}

export interface PushService extends Receiver {
  /** With `serverInfo.pushPublicKey`, only messages that this key signed are accepted. */
  subscribe(publicKey?: string, name?: string): PushSubscription;
}

/** A push service and its browsers. */
export async function startPushService(
  onMessage: (message: ShortMessage, subscription: PushSubscription) => void = () => {},
): Promise<PushService> {
  const browsers = new Map<string, { key: ECDH; publicKey: string | undefined; subscription: PushSubscription }>();
  const service: Receiver = await startReceiver(async ({ path, headers, body }, response) => {
    const reply = (status: number): unknown => response.writeHead(status).end('Words of the push service.');
    const browser = browsers.get(path);
    if (!browser) return reply(404);
    const { key, publicKey, subscription } = browser;
    subscription.attempts++;
    if (subscription.status) return reply(subscription.status);
    const claims = await verifyVapid(String(headers.authorization), service.url, publicKey).catch(() => undefined);
    if (!claims) return reply(403);
    if (body.length > 4096) return reply(413);
    if (!/^\d+$/.test(String(headers.ttl)) || headers['content-encoding'] !== 'aes128gcm') return reply(400);
    const keys = { version: 'aes128gcm', privateKey: key, authSecret: subscription.input.auth };
    const message: ShortMessage = JSON.parse(ece.decrypt(body, keys).toString());
    subscription.claims = claims;
    subscription.messages.push(message);
    onMessage(message, subscription);
    return reply(201);
  });
  return Object.assign(service, {
    subscribe(publicKey?: string, name?: string) {
      const { key, path, input } = newBrowser(service.url, name);
      const subscription: PushSubscription = { input, messages: [], attempts: 0 };
      browsers.set(path, { key, publicKey, subscription });
      return subscription;
    },
  });
}

export interface Ntfy extends Receiver {
  /** The JSON that it accepted. */
  readonly messages: Record<string, string>[];
  /** While it is set, this is the answer. */
  status?: number;
  /** Gives the address of a topic. */
  topic(name?: string): string;
}

/** Stands in for an ntfy server whose root is at `path`. With `accessToken`, it wants that token. */
export async function startNtfy({ path = '', accessToken = '' } = {}): Promise<Ntfy> {
  const receiver = await startReceiver(({ path: requested, headers: { authorization }, body }, response) => {
    const reply = (status: number): unknown => response.writeHead(status).end('{"error":"Words of ntfy."}');
    if (ntfy.status) return reply(ntfy.status);
    if (requested !== `${path}/`) return reply(404);
    if (accessToken && authorization !== `Bearer ${accessToken}`) return reply(authorization ? 401 : 403);
    ntfy.messages.push(JSON.parse(body.toString()));
    return reply(200);
  });
  const ntfy: Ntfy = Object.assign(receiver, {
    messages: [],
    topic: (name: string = randomUUID()) => `${receiver.url}${path}/${name}`,
  });
  return ntfy;
}
