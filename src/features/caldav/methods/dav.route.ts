import type { IncomingMessage, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import type { ErrorCode } from '../../../core/errors.ts';
import { DomainError } from '../../../core/errors.ts';
import { Turns } from '../../../core/pacing/turns.ts';
import { MAX_BODY_BYTES } from '../../../core/upload.ts';
import { readAtMost } from '../../../platform/http/body.ts';
import type { Exchange } from '../../../platform/http/exchange.ts';
import { onResponseEnd } from '../../../platform/http/response-end.ts';
import type { Route } from '../../../platform/http/route.ts';
import { MAX_STALL_MS } from '../../../platform/http/route.ts';
import type { Authenticator } from '../../accounts/authenticator.ts';
import { rateLimit } from '../../accounts/throttles/rate-limit.ts';
import type { Viewer } from '../../accounts/users/viewer.ts';
import { notFound, Refusal } from '../xml/refusal.ts';
import { documentOf, element, escapeXml, href } from '../xml/xml-writer.ts';
import type { DavMethod, DavReply, DavServices } from './dav.ts';
import { XML_TYPE } from './dav.ts';
import { makeCollection, proppatch } from './dav-collections.ts';
import { logIn } from './dav-login.ts';
import { propfind, report } from './dav-queries.ts';
import { get, move, put, remove } from './dav-resources.ts';
import { assertConditions } from './if-header.ts';
import { Paths, prefixOf } from './paths.ts';

const METHODS = new Map<string, DavMethod>([
  ['GET', get],
  ['HEAD', get],
  ['PUT', put],
  ['DELETE', remove],
  ['MOVE', move],
  ['PROPFIND', propfind],
  ['PROPPATCH', proppatch],
  ['REPORT', report],
  ['MKCALENDAR', (request) => makeCollection(request, 'c:mkcalendar')],
  ['MKCOL', (request) => makeCollection(request, 'd:mkcol')],
]);

const ABILITIES = { allow: ['OPTIONS', ...METHODS.keys()].join(', '), dav: '1, 3, calendar-access, extended-mkcol' };

// The WebDAV status and condition for each error of the services. The router answers any other error.
const REFUSALS: Partial<Record<ErrorCode, [status: number, condition?: string]>> = {
  UNAUTHENTICATED: [401],
  FORBIDDEN: [403, 'd:need-privileges'],
  NOT_FOUND: [404],
  VALIDATION_ERROR: [400],
  LIMIT_EXCEEDED: [507, 'd:quota-not-exceeded'],
};
const CODES: Readonly<Record<number, ErrorCode>> = {
  401: 'UNAUTHENTICATED',
  403: 'FORBIDDEN',
  404: 'NOT_FOUND',
  409: 'CONFLICT',
  412: 'CONFLICT',
  413: 'LIMIT_EXCEEDED',
  507: 'LIMIT_EXCEEDED',
};

/**
 * Requests for specific todos (one resource, or a multiget) have a rate limit this many times higher, since a first
 * sync takes one or two requests for each todo.
 */
const NAMED_FACTOR = 20;
/**
 * Limits one user's concurrent requests. A request counts from reading its body until the last byte of its reply.
 * Further requests wait, with their bodies unread.
 */
const REQUESTS_AT_ONCE = { user: 3, server: Infinity };

export function answerDav(services: DavServices, authenticator: Authenticator, perMinute: number): Route['answer'] {
  const count = perMinute > 0 ? rateLimit(perMinute) : async () => {};
  const countNamed = perMinute > 0 ? rateLimit(NAMED_FACTOR * perMinute) : async () => {};
  const turns = new Turns(REQUESTS_AT_ONCE);

  async function viewerOf(exchange: Exchange): Promise<Viewer> {
    const { authorization } = exchange.headers;
    // This refusal does not count for the rate limit, since some clients send every request without credentials first.
    if (!authorization) throw new Refusal(401, 'Log in with your e-mail address, and your password or an API token.');
    try {
      return await logIn(authenticator, authorization, exchange.address);
    } catch (error) {
      await count(exchange);
      throw error;
    }
  }

  async function replyTo(exchange: Exchange, response: ServerResponse, answered: Promise<unknown>): Promise<DavReply> {
    const { method, path, headers, baseUrl } = exchange;
    if (path.startsWith('/.well-known/')) return { status: 301, headers: { location: `${prefixOf(baseUrl)}/dav/` } };
    if (method === 'OPTIONS') return { status: 200 };
    const viewer = await viewerOf(exchange);
    exchange.userId = viewer.user.id;
    exchange.callerId = viewer.callerId;
    const paths = new Paths(baseUrl, viewer.user.id);
    const target = paths.targetOf(path);
    // Every REPORT counts against the higher limit here, since only its body shows whether it is a multiget. For any
    // other kind of REPORT, `report` then calls `pay` too.
    const pay = (): Promise<void> => count(exchange);
    if (target?.kind !== 'resource' && method !== 'REPORT') await pay();
    else await countNamed(exchange);
    const answer = METHODS.get(method);
    if (!answer) throw new Refusal(405, `CalDAV here has no ${method}.`);
    if (!target) throw notFound();
    await turns.hold(viewer.callerId, answered);
    const body = (more?: () => Promise<number>): Promise<Buffer> => bodyOf(response.req, more);
    const request = { ...services, viewer, paths, path: paths.outside(path), target, headers, body, pay };
    return answer({ ...request, etagOfIf: await assertConditions(request) });
  }

  return async (exchange, response) => {
    const replied: Promise<void> = Promise.resolve()
      .then(() => replyTo(exchange, response, answered))
      .catch((error: unknown) => refusalReply(error, exchange))
      .then((reply) => send(reply, response));
    // The request keeps its slot in `turns` until both the work and the response have ended. Work continues after a
    // client disconnects, and a reply may still be unsent when the work is done.
    const answered = Promise.allSettled([replied, new Promise<void>((end) => onResponseEnd(response, end))]);
    await replied;
  };
}

async function bodyOf(request: IncomingMessage, more: (() => Promise<number>) | undefined): Promise<Buffer> {
  const { 'content-length': declared, 'content-encoding': encoding = 'identity' } = request.headers;
  if (encoding.toLowerCase() !== 'identity') throw new Refusal(415, 'The body must not be compressed.');
  const limit = MAX_BODY_BYTES + (more && !(Number(declared) <= MAX_BODY_BYTES) ? await more() : 0);
  const condition = request.method === 'PUT' ? 'c:max-resource-size' : undefined;
  const tooLarge = (): Refusal => new Refusal(413, `The body is too large: the limit is ${limit} bytes.`, condition);
  if (Number(declared) > limit) throw tooLarge();
  return readAtMost(request, limit, tooLarge).catch((error: unknown) => {
    throw error instanceof Refusal ? error : new Refusal(400, 'The body was broken off.');
  });
}

function refusalReply(error: unknown, exchange: Exchange): DavReply {
  const known = error instanceof DomainError && REFUSALS[error.code];
  const refusal = known ? new Refusal(known[0], error.message, known[1]) : error;
  if (!(refusal instanceof Refusal)) throw error;
  const { status, condition, about, message } = refusal;
  exchange.errorCode = CODES[status] ?? 'BAD_REQUEST';
  const subject = about ? href(new Paths(exchange.baseUrl, exchange.userId ?? '').of(...about)) : '';
  const cause = (condition ? element(condition, subject) : '') + element('t:message', escapeXml(message));
  const challenge = status === 401 && { 'www-authenticate': 'Basic realm="TodoQL", charset="UTF-8"' };
  return { status, headers: { 'content-type': XML_TYPE, ...challenge }, body: documentOf('d:error', cause) };
}

/** If a streamed listing fails half-way, the connection is cut, so that the client cannot mistake it for complete. */
async function send({ status, headers, body = '' }: DavReply, response: ServerResponse): Promise<void> {
  response.statusCode = status;
  response.setHeaders(new Map(Object.entries({ ...ABILITIES, ...headers })));
  response.setTimeout(MAX_STALL_MS, () => response.destroy());
  if (typeof body === 'string') {
    if (body) response.setHeader('content-length', Buffer.byteLength(body));
    return void response.end(body);
  }
  try {
    await pipeline(body, response, { end: false });
    response.end();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_STREAM_PREMATURE_CLOSE') throw error;
  }
}
