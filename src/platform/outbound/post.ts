import http from 'node:http';
import https from 'node:https';
import { isIP, type LookupFunction } from 'node:net';
import { writtenAddress } from './addresses.ts';
import { NOT_PUBLIC, type NoReply, type OutboundRequest, type OutboundResult } from './exchange.ts';

export interface Rules {
  readonly isAllowed: (address: string) => boolean;
  readonly findAddresses: (name: string, signal: AbortSignal) => Promise<string[]>;
  /** The time for everything: the name, the connection, the request and the head of the reply. */
  readonly timeoutMs: number;
}

// The global agents would use a proxy that the environment names, and the proxy would choose the address.
const AGENTS = { http: new http.Agent(), https: new https.Agent() };

/** Sends one request, on a connection of its own, and only to an address that the rules allow. */
export async function post(request: OutboundRequest, rules: Rules): Promise<OutboundResult> {
  const url = new URL(request.url);
  const deadline = new AbortController();
  const { signal } = deadline;
  const timer = setTimeout(() => deadline.abort(), rules.timeoutMs);
  const timedOut = new Promise<NoReply>((resolve) => {
    const error = `The receiver did not answer within ${rules.timeoutMs / 1000} s.`;
    signal.addEventListener('abort', () => resolve({ error, final: false }));
  });
  async function attempt(): Promise<OutboundResult> {
    const written = writtenAddress(url);
    const found = written ? [written] : await rules.findAddresses(url.hostname, signal);
    if (found.length === 0 || signal.aborted) return { error: "The receiver's name was not found.", final: false };
    const allowed = found.filter(rules.isAllowed);
    return allowed.length === 0 ? { error: NOT_PUBLIC, final: true } : exchange(url, request, allowed, signal);
  }
  try {
    return await Promise.race([timedOut, attempt()]);
  } finally {
    clearTimeout(timer);
  }
}

function exchange(
  url: URL,
  { headers, body }: OutboundRequest,
  allowed: readonly string[],
  signal: AbortSignal,
): Promise<OutboundResult> {
  // The socket gets the addresses that were checked. A second lookup of the name could give others.
  const addresses = allowed.map((address) => ({ address, family: isIP(address) }));
  const lookup: LookupFunction = (_name, _options, done) => setImmediate(done, null, addresses);
  const [client, agent] = url.protocol === 'https:' ? [https, AGENTS.https] : [http, AGENTS.http];
  const options = {
    method: 'POST',
    headers: { 'User-Agent': 'TodoQL', ...headers },
    agent,
    lookup,
    autoSelectFamily: true,
    // Node's default gives up on a distant address before it can answer.
    autoSelectFamilyAttemptTimeout: 2000,
    signal,
  };
  return new Promise((resolve) => {
    const outgoing = client.request(url, options, (reply) => {
      resolve({ status: reply.statusCode ?? 0 });
      reply.destroy();
    });
    outgoing.on('error', (error: NodeJS.ErrnoException) => resolve({ error: describe(error.code), final: false }));
    outgoing.on('close', () => resolve({ error: describe('ECONNRESET'), final: false }));
    outgoing.end(body);
  });
}

// Node's own messages are not used, since they can quote the receiver, such as the names in its certificate.
function describe(code = ''): string {
  if (code === 'ECONNREFUSED') return 'The receiver refused the connection.';
  if (code === 'ECONNRESET' || code === 'EPIPE') return 'The receiver closed the connection without an answer.';
  if (/CERT|UNABLE_TO_VERIFY/.test(code)) return "The receiver's TLS certificate is not valid, or not trusted.";
  if (/^(EPROTO$|ERR_SSL|ERR_TLS)/.test(code)) return 'No TLS connection could be made. Does the receiver use https?';
  if (code.startsWith('HPE_')) return "The receiver's answer is not HTTP.";
  return 'The receiver could not be reached.';
}
