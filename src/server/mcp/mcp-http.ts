import type { IncomingMessage, ServerResponse } from 'node:http';
import { createMcpHandler } from '@modelcontextprotocol/server';
import type { ExecutionResult } from 'graphql';
import { DomainError } from '../../core/errors.ts';
import { decodeText } from '../../core/text/decode-text.ts';
import { API_TOKEN_PREFIX } from '../../features/accounts/api-tokens/api-token.ts';
import type { Authenticator } from '../../features/accounts/authenticator.ts';
import { parseAuthorization } from '../../features/accounts/credentials.ts';
import { rateLimit } from '../../features/accounts/throttles/rate-limit.ts';
import type { Viewer } from '../../features/accounts/users/viewer.ts';
import { readAtMost } from '../../platform/http/body.ts';
import type { Exchange } from '../../platform/http/exchange.ts';
import { onResponseEnd } from '../../platform/http/response-end.ts';
import { MAX_STALL_MS, type Route, replyJson } from '../../platform/http/route.ts';
import type { Logger } from '../../platform/logging/logger.ts';
import { type Admission, bytesOfRequest } from '../http/admission.ts';
import type { Edge } from '../http/edge.ts';
import { failure, reportResult } from '../operations/error-mapping.ts';
import { LIMITS } from '../operations/limits.ts';
import type { RunOperation } from '../websocket/websocket-connection.ts';
import { mcpServer } from './mcp-server.ts';
import { type Api, ToolError } from './tools/tool.ts';

export interface McpDependencies {
  readonly run: RunOperation;
  readonly authenticator: Authenticator;
  readonly admission: Admission;
  readonly edge: Edge;
  readonly logger: Logger;
  readonly perMinute: number;
}

/** Only clients of the protocol's 2025-03-26 revision send several messages in one request. */
const MAX_BATCH = 5;
/** A tool call may read and hold a page of todos, so it counts as a request of at least this size. */
const LEAST_BYTES = 100_000;
const [SERVER_ERROR, PARSE_ERROR] = [-32_000, -32_700];

/** A refusal of the HTTP request, before the SDK has seen it. */
class Refusal extends Error {
  readonly status: number;
  readonly code: string;

  constructor(status: number, code: string, message: string) {
    super(message);
    this.status = status;
    this.code = code;
  }
}

/** Checks what the SDK leaves to its host: the origin, the token, the rate and the size. */
export function answerMcp(dependencies: McpDependencies): Route['answer'] {
  const { authenticator, admission, edge, logger, perMinute } = dependencies;
  const count = perMinute > 0 ? rateLimit(perMinute) : async () => {};

  async function viewerOf(exchange: Exchange): Promise<Viewer> {
    const { origin, authorization = '' } = exchange.headers;
    // An origin that equals the Host is not trusted for that: a page on a rebound DNS name would have one.
    if (origin !== undefined && !edge.allowsOrigin(origin))
      throw new Refusal(403, 'FORBIDDEN', 'This origin is not in CORS_ORIGINS.');
    const credentials = parseAuthorization(authorization);
    const isToken = credentials?.scheme === 'bearer' && credentials.token.startsWith(API_TOKEN_PREFIX);
    const viewer = isToken && (await authenticator.authenticate(authorization, exchange.address).catch(unlessRefused));
    if (viewer) Object.assign(exchange, { userId: viewer.user.id, callerId: viewer.callerId });
    await count(exchange);
    if (viewer) return viewer;
    throw new Refusal(401, 'UNAUTHENTICATED', 'Send an API token or a bot’s token, as Authorization: Bearer todoql_…');
  }

  async function answer(exchange: Exchange, response: ServerResponse): Promise<void> {
    const viewer = await viewerOf(exchange);
    const share = await admission.admit(exchange, Math.max(bytesOfRequest(exchange), LEAST_BYTES));
    try {
      const { method, headers, baseUrl } = exchange;
      const parsedBody = method === 'POST' ? await messagesOf(response.req) : undefined;
      const onFault = (err: unknown): void => logger.error({ requestId: exchange.requestId, err }, 'unexpected error');
      const handler = createMcpHandler(() => mcpServer(apiFor(exchange, dependencies), viewer.access, onFault), {
        logger: { warn: (message: string) => logger.debug(message) },
      });
      const request = new Request(`${baseUrl}/mcp`, { method, headers: headers as Record<string, string> });
      const reply = await handler.fetch(request, { parsedBody });
      // The tools never change, so a subscription is ended as soon as it has been acknowledged.
      if (headers['mcp-method'] === 'subscriptions/listen') await handler.close();
      const body = Buffer.from(await reply.arrayBuffer());
      response.setTimeout(MAX_STALL_MS, () => response.destroy());
      for (const name of ['content-type', 'allow'])
        if (reply.headers.has(name)) response.setHeader(name, reply.headers.get(name) ?? '');
      response.writeHead(reply.status).end(body);
    } finally {
      onResponseEnd(response, share.release);
    }
  }

  return (exchange, response) =>
    answer(exchange, response).catch((error: unknown) => {
      if (!(error instanceof Refusal)) throw error;
      exchange.errorCode = error.code;
      if (error.status === 401) response.setHeader('www-authenticate', 'Bearer');
      const code = error.code === 'BAD_REQUEST' ? PARSE_ERROR : SERVER_ERROR;
      replyJson(response, error.status, { jsonrpc: '2.0', id: null, error: { code, message: error.message } });
    });
}

function unlessRefused(error: unknown): undefined {
  if (error instanceof DomainError && error.code === 'UNAUTHENTICATED') return undefined;
  throw error;
}

async function messagesOf(request: IncomingMessage): Promise<unknown> {
  const tooLarge = (): Refusal =>
    new Refusal(413, 'LIMIT_EXCEEDED', `The body may have ${LIMITS.bodyBytes} bytes at most.`);
  let messages: unknown;
  try {
    messages = JSON.parse(decodeText(await readAtMost(request, LIMITS.bodyBytes, tooLarge)) ?? '');
  } catch (error) {
    throw error instanceof Refusal ? error : new Refusal(400, 'BAD_REQUEST', 'The body is not JSON.');
  }
  if (Array.isArray(messages) && messages.length > MAX_BATCH)
    throw new Refusal(400, 'LIMIT_EXCEEDED', `A batch may have ${MAX_BATCH} messages at most.`);
  return messages;
}

/** Runs a tool's operations through Yoga's plugins, so that access, limits and errors are those of the API. */
function apiFor(exchange: Exchange, { run, logger }: McpDependencies): Api {
  return async <Data>(query: string, variables: Record<string, unknown> = {}) => {
    const outcome = await run({ query, variables }, exchange, Promise.resolve()).catch(failure);
    const { data, errors: [error] = [] } = reportResult(outcome as ExecutionResult, exchange, logger).result;
    if (error) throw new ToolError(String(error.extensions?.code), error.message);
    return data as Data;
  };
}
