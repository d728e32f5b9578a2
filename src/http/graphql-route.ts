import type { IncomingMessage, ServerResponse } from 'node:http';
import { createYoga, type GraphQLParams, type Plugin } from 'graphql-yoga';
import { badRequest } from '../graphql/error-mapping.ts';
import type { GraphQLRequest, Outcome, Pipeline } from '../graphql/pipeline.ts';
import type { Exchange } from '../telemetry/exchange.ts';
import type { Logger } from '../telemetry/logger.ts';
import { GraphQLReply } from './graphql-reply.ts';
import type { Route } from './reply.ts';
import { parseBody, parseQueryString } from './request-parser.ts';

interface ServerContext {
  readonly exchange: Exchange;
  readonly response: ServerResponse;
}

/** GraphQL over HTTP. Yoga speaks the protocol, and hands each operation to the pipeline. */
export function graphqlRoute(pipeline: Pipeline, logger: Logger): Route {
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

  function parse(request: IncomingMessage): GraphQLParams | Promise<GraphQLParams> {
    return request.method === 'GET' ? parseQueryString(request) : parseBody(request);
  }

  const plugin: Plugin<object, ServerContext> = {
    onRequestParse: ({ setRequestParser, serverContext }) => setRequestParser(() => parse(serverContext.response.req)),
    onParams: ({ setParamsHandler, context }) => setParamsHandler(({ params }) => run(params, context)),
    onResultProcess({ result, setResultProcessor, serverContext: { exchange } }) {
      // Batching is off, so the result is never a list.
      const outcome = result as Outcome;
      const mediaType = Symbol.asyncIterator in outcome ? 'text/event-stream' : mediaTypeFor(exchange);
      setResultProcessor((_result, fetchAPI) => {
        const reply = new GraphQLReply(exchange, logger, fetchAPI);
        const single = !(Symbol.asyncIterator in outcome) && mediaType !== 'text/event-stream';
        return single ? reply.json(outcome, mediaType) : reply.events(outcome);
      }, mediaType);
    },
  };

  // Everything that is switched off here is done once for HTTP and WebSocket: in the pipeline, or at the edge.
  const yoga = createYoga<ServerContext>({
    plugins: [plugin],
    cors: false,
    graphiql: false,
    landingPage: false,
    logging: false,
    maskedErrors: false,
    maxRequestBodySize: false,
    multipart: false,
    parserAndValidationCache: false,
  });
  return (exchange, response) => yoga.handle(response.req, response, { exchange, response });
}

function acceptsEvents({ headers: { accept = '*/*' } }: Exchange): boolean {
  return /text\/event-stream|\*\/\*/i.test(accept);
}

/** Always a type of ours: Yoga's own processors would show errors that have not been masked. */
function mediaTypeFor({ headers: { accept = '' } }: Exchange): string {
  const named = /application\/(graphql-response\+)?json/i.exec(accept)?.[0];
  if (named) return named.toLowerCase();
  return /text\/event-stream/i.test(accept) ? 'text/event-stream' : 'application/json';
}
