import type { ServerResponse } from 'node:http';
import { createYoga, type GraphQLParams, type Plugin } from 'graphql-yoga';
import { DomainError } from '../../core/errors.ts';
import { type Exchange, isMultipart } from '../../platform/http/exchange.ts';
import type { Route } from '../../platform/http/route.ts';
import type { Logger } from '../../platform/logging/logger.ts';
import { parseMultipart } from '../bodies/multipart-parser.ts';
import { parseBody, parseQueryString } from '../bodies/text-body.ts';
import { UploadTurns } from '../bodies/upload-turns.ts';
import { badRequest, requestError } from '../operations/error-mapping.ts';
import type { GraphQLRequest, OperationRunner, Outcome } from '../yoga.ts';
import type { Edge } from './edge.ts';
import { EVENT_STREAM } from './event-stream.ts';
import { GraphQLReply } from './graphql-reply.ts';

interface ServerContext {
  readonly exchange: Exchange;
  readonly response: ServerResponse;
}

/** GraphQL over HTTP. Yoga speaks the protocol, and hands each operation to the pipeline. */
export function graphqlRoute(pipeline: OperationRunner, edge: Edge, logger: Logger): Route {
  const uploads = new UploadTurns();

  async function run(request: GraphQLRequest, { exchange, response }: ServerContext): Promise<Outcome> {
    const admitted = await pipeline.admit(request, exchange);
    if (exchange.operationType === 'subscription' && !acceptsEvents(exchange)) {
      throw badRequest('Subscribe over WebSocket, or with the header Accept: text/event-stream.', 406);
    }
    const outcome = await pipeline.execute(admitted);
    if (Symbol.asyncIterator in outcome) {
      if (response.closed) await outcome.return();
      else response.once('close', () => outcome.return());
    }
    return outcome;
  }

  function parse({ exchange, response }: ServerContext): GraphQLParams | Promise<GraphQLParams> {
    if (exchange.method === 'GET') return parseQueryString(response.req);
    if (!isMultipart(exchange)) return parseBody(response.req);
    // A form on any site can post multipart, but it can neither set this header nor hide its origin.
    if (!exchange.headers.authorization) throw new DomainError('UNAUTHENTICATED', 'Log in to upload a file.');
    if (edge.isForeign(exchange))
      throw requestError('FORBIDDEN', 'This origin is not in CORS_ORIGINS.', { status: 403 });
    return parseMultipart(response, () => uploads.take(exchange.userId ?? '', response));
  }

  const plugin: Plugin<object, ServerContext> = {
    onRequestParse: ({ setRequestParser, serverContext }) => setRequestParser(() => parse(serverContext)),
    onParams: ({ setParamsHandler, context }) => setParamsHandler(({ params }) => run(params, context)),
    onResultProcess({ result, setResultProcessor, serverContext: { exchange, response } }) {
      // Batching is off, so the result is never a list.
      const outcome = result as Outcome;
      const mediaType = Symbol.asyncIterator in outcome ? EVENT_STREAM : mediaTypeFor(exchange);
      setResultProcessor(async () => {
        const reply = new GraphQLReply(exchange, response, logger);
        const single = !(Symbol.asyncIterator in outcome) && mediaType !== EVENT_STREAM;
        await (single ? reply.json(outcome, mediaType) : reply.events(outcome));
        return ALREADY_SENT;
      }, mediaType);
    },
  };

  // Everything that is switched off here is done once for HTTP and WebSocket: in the pipeline, or at the edge.
  const { handleNodeRequestAndResponse, fetchAPI } = createYoga<ServerContext>({
    plugins: [plugin],
    cors: false,
    graphiql: false,
    // It cannot be switched off, and would answer any URL that ends in its path. No URL holds a space.
    healthCheckEndpoint: ' ',
    landingPage: false,
    logging: false,
    maskedErrors: false,
    maxRequestBodySize: false,
    multipart: false,
    parserAndValidationCache: false,
  });
  // The plugin writes to Node's response itself, which spares a copy of each reply. Yoga gets this in its place.
  const ALREADY_SENT = new fetchAPI.Response();

  return async (exchange, response) => {
    const reply = await handleNodeRequestAndResponse(response.req, response, { exchange, response });
    if (reply !== ALREADY_SENT) throw badRequest('This is not a GraphQL request.');
  };
}

function acceptsEvents({ headers: { accept = '*/*' } }: Exchange): boolean {
  return /text\/event-stream|\*\/\*/i.test(accept);
}

/** Always a type of ours: Yoga's own processors would show errors that have not been masked. */
function mediaTypeFor({ headers: { accept = '' } }: Exchange): string {
  const named = /application\/(graphql-response\+)?json/i.exec(accept)?.[0];
  if (named) return named.toLowerCase();
  return /text\/event-stream/i.test(accept) ? EVENT_STREAM : 'application/json';
}
