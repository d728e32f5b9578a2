import { randomUUID } from 'node:crypto';

const networks = new Map();

const json = (status, body) => Response.json(body, { status });
const failure = (code, more = {}) => ({ errors: [{ message: code, extensions: { code, ...more } }] });
const lose = () => Promise.reject(new TypeError('Failed to fetch'));

/** What can happen to a request. Each gets the function that passes the request on to the server. */
export const FAULTS = {
  lostRequest: lose,
  lostReply: (pass) => pass().then(lose),
  unavailable: () => json(503, failure('UNAVAILABLE')),
  unavailableAfterWrite: (pass) => pass().then(() => json(503, failure('UNAVAILABLE'))),
  proxyPage: (pass) => pass().then(() => new Response('<h1>Bad Gateway</h1>', { status: 502 })),
  gatewayJson: () => json(504, { errors: [{ message: 'Timed out' }] }),
  loginPage: () => new Response('<h1>Welcome to the hotel</h1>'),
  cutReply: async (pass) => new Response((await (await pass()).text()).slice(0, 12)),
};

export const rateLimited = (retryAfter) => () => json(429, failure('RATE_LIMITED', { retryAfter }));

/** Stands between one device and the server. */
export class Network {
  isOnline = true;
  allowsSockets = true;
  sockets = new Set();
  /** Returns the fault for a request, or nothing. */
  faultOf = () => undefined;
  /** Every request that a tab has made. Those that the server has answered have `reply`. */
  requests = [];
  /** Called with each request that the server has answered, also if the reply is then lost. */
  onAnswered = () => {};
  #passing = new Set();

  constructor(server) {
    this.url = `${server.url}/graphql?network=${randomUUID()}`;
    networks.set(this.url.replace('http', 'ws'), this);
  }

  setOnline(isOnline) {
    this.isOnline = isOnline;
    if (!isOnline) for (const socket of this.sockets) socket.close();
  }

  /** Gives the next request with this operation name a fault. */
  once(name, fault) {
    const earlier = this.faultOf;
    let isUsed = false;
    this.faultOf = (request) => {
      if (isUsed || request.name !== name) return earlier(request);
      isUsed = true;
      return fault;
    };
  }

  named(name) {
    return this.requests.filter((request) => request.name === name);
  }

  async send(tab, { signal, ...init }) {
    const { query, variables } = JSON.parse(init.body.get?.('operations') ?? init.body);
    const [, type, name] = /(query|mutation) (\w+)/.exec(query);
    const request = { tab, type, name, variables, signal, init };
    tab.onWait();
    if (!this.isOnline || tab.isClosed || signal.aborted) return lose();
    this.requests.push(request);
    const pass = () => this.#pass(request);
    const response = await (this.faultOf(request) ?? pass)(pass, request);
    tab.onWait();
    return this.isOnline && !tab.isClosed && !signal.aborted ? response : lose();
  }

  /** Resolves when the server has answered the requests that are on their way. */
  async drain() {
    await Promise.allSettled(this.#passing);
  }

  async close() {
    this.setOnline(false);
    await this.drain();
    networks.delete(this.url.replace('http', 'ws'));
  }

  #pass(request) {
    const passing = fetch(this.url, request.init).then(async (response) => {
      request.reply = await response.json();
      this.onAnswered(request);
      return json(response.status, request.reply);
    });
    this.#passing.add(passing);
    return passing.finally(() => this.#passing.delete(passing));
  }
}

/** A real WebSocket, which closes when its device goes offline. */
export class NetworkSocket extends WebSocket {
  constructor(url, protocol) {
    super(url, protocol);
    const { isOnline, allowsSockets, sockets } = networks.get(url) ?? {};
    sockets?.add(this);
    this.addEventListener('close', () => sockets?.delete(this));
    if (!isOnline || !allowsSockets) queueMicrotask(() => this.close());
  }
}
