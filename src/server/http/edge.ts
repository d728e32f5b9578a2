import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import proxyAddr from 'proxy-addr';
import type { Exchange } from '../../platform/http/exchange.ts';
import type { Route } from '../../platform/http/route.ts';

const SANE_REQUEST_ID = /^[\w.:=+/-]{1,128}$/;
const SANE_HOST = /^([\w.-]+|\[[\da-f:.]+\])(:\d{1,5})?$/;
const LOOPBACK_ORIGIN = /^https?:\/\/(([\w-]+\.)*localhost|127(\.\d+){3}|\[::1\])(:\d+)?$/;

export interface Refusal {
  readonly status: number;
  readonly code: 'BAD_REQUEST' | 'FORBIDDEN';
  readonly message: string;
  readonly location?: string;
}

export interface EdgeSettings {
  readonly TRUST_PROXY: string[];
  readonly PUBLIC_URL?: string;
  readonly ALLOWED_HOSTS?: readonly string[];
  readonly CORS_ORIGINS?: readonly string[];
}

/** Finds where a request comes from, and whether it is allowed. HTTP and WebSocket share it. */
export class Edge {
  readonly #settings: EdgeSettings;
  readonly #routes: readonly Route[];
  readonly #trusts: (address: string, hop: number) => boolean;
  readonly httpsOnly: boolean;

  constructor(settings: EdgeSettings, routes: readonly Route[]) {
    this.#routes = routes;
    this.#settings = settings;
    this.#trusts = proxyAddr.compile(settings.TRUST_PROXY);
    this.httpsOnly = settings.PUBLIC_URL?.startsWith('https:') ?? false;
  }

  exchangeOf(request: IncomingMessage): Exchange {
    const { headers, method = 'GET', url = '/' } = request;
    const givenId = headers['x-request-id'];
    const queryAt = url.indexOf('?');
    const path = queryAt < 0 ? url : url.slice(0, queryAt);
    const host = this.#hostOf(request);
    return {
      requestId: typeof givenId === 'string' && SANE_REQUEST_ID.test(givenId) ? givenId : randomUUID(),
      method,
      path,
      route: this.#routeOf(method, path),
      headers,
      address: this.#addressOf(request),
      host,
      baseUrl: this.#settings.PUBLIC_URL ?? `${this.#isSecure(request) ? 'https' : 'http'}://${host}`,
      startedAt: performance.now(),
    };
  }

  refusalOf(request: IncomingMessage): Refusal | undefined {
    const { ALLOWED_HOSTS, PUBLIC_URL } = this.#settings;
    const host = this.#hostOf(request);
    if (!SANE_HOST.test(host) || !URL.canParse(`http://${request.headers.host}`))
      return { status: 400, code: 'BAD_REQUEST', message: 'The Host header is not valid.' };
    if (ALLOWED_HOSTS && !ALLOWED_HOSTS.includes(host) && !ALLOWED_HOSTS.includes(host.replace(/:\d+$/, ''))) {
      return { status: 403, code: 'FORBIDDEN', message: 'This host name is not in ALLOWED_HOSTS.' };
    }
    if (!this.httpsOnly || this.#isSecure(request)) return undefined;
    const message = `Use ${PUBLIC_URL}. A proxy that ends TLS must be in TRUST_PROXY, and send X-Forwarded-Proto.`;
    // A request with credentials is refused, not redirected. A redirect would hide from the client's developer that the
    // credentials were sent unencrypted.
    const harmless = (request.method === 'GET' || request.method === 'HEAD') && request.url?.startsWith('/');
    return harmless && !request.headers.authorization && !request.headers.upgrade
      ? { status: 308, code: 'FORBIDDEN', message, location: `${PUBLIC_URL}${request.url}` }
      : { status: 403, code: 'FORBIDDEN', message };
  }

  /** Whether a page from `origin` may read replies. */
  allowsOrigin(origin: string): boolean {
    const allowed = this.#settings.CORS_ORIGINS;
    return allowed ? allowed.includes(origin) || allowed.includes('*') : LOOPBACK_ORIGIN.test(origin);
  }

  /**
   * True if the request comes from a page on another host whose origin is not allowed. CORS alone does not stop such a
   * page: browsers send WebSockets and multipart forms across sites with no preflight.
   */
  isForeign({ headers: { origin, 'sec-fetch-site': site }, host, baseUrl }: Exchange): boolean {
    // A page cannot set Sec-Fetch-Site, and that header stays right behind a proxy that replaces Host.
    if (origin === undefined || site === 'same-origin' || this.allowsOrigin(origin)) return false;
    // Compares only the hosts, because the real scheme is unknown behind a proxy that is not in TRUST_PROXY.
    const pageHost = origin.split('/')[2];
    return pageHost !== host && pageHost !== baseUrl.split('/')[2];
  }

  #routeOf(method: string, path: string): string {
    if (path === '/graphql' || path === '/graphql/') return '/graphql';
    if (path === '/health' || path === '/ready') return path;
    return this.#routes.find((route) => route.claims(method, path))?.name ?? (path === '/' ? path : 'other');
  }

  #addressOf(request: IncomingMessage): string {
    const peer = request.socket.remoteAddress ?? '';
    if (this.#settings.TRUST_PROXY.length === 0) return peer;
    // Removes the client's port, which some proxies add. With it, each connection would count as a separate client.
    const address = proxyAddr(request, this.#trusts)?.replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, '$1$2');
    return isIP(address) ? address : peer;
  }

  #hostOf(request: IncomingMessage): string {
    return this.#forwarded(request, 'x-forwarded-host') ?? request.headers.host?.toLowerCase() ?? 'localhost';
  }

  #isSecure(request: IncomingMessage): boolean {
    // Traefik sends `wss` for a WebSocket upgrade.
    return ['https', 'wss'].includes(this.#forwarded(request, 'x-forwarded-proto') ?? '');
  }

  #forwarded({ headers, socket }: IncomingMessage, name: string): string | undefined {
    const value = headers[name];
    if (typeof value !== 'string' || !this.#trusts(socket.remoteAddress ?? '', 0)) return undefined;
    return value.split(',')[0]?.trim().toLowerCase();
  }
}
