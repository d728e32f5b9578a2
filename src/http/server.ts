import { createServer, type IncomingMessage } from 'node:http';
import type { AttachmentService } from '../attachments/attachment.service.ts';
import type { Config } from '../config.ts';
import { LIMITS } from '../graphql/limits.ts';
import type { OperationRunner } from '../graphql/pipeline.ts';
import type { Readiness } from '../readiness.ts';
import type { ExchangeListener } from '../telemetry/exchange.ts';
import type { Logger } from '../telemetry/logger.ts';
import { attachmentRoute } from './attachment-route.ts';
import { Edge } from './edge.ts';
import { graphiqlRoute } from './graphiql-route.ts';
import { graphqlRoute } from './graphql-route.ts';
import { drain, listen } from './listen.ts';
import { createRouter } from './router.ts';
import { serveWebSockets } from './websocket-server.ts';

interface Dependencies {
  readonly pipeline: OperationRunner;
  readonly attachments: AttachmentService;
  readonly readiness: Readiness;
  readonly onExchange: ExchangeListener;
  readonly logger: Logger;
}

export interface HttpServer {
  readonly url: string;
  close(): Promise<void>;
}

const OPTIONS = {
  // Longer than the 60 s of common load balancers, so that they are the ones to close an idle connection.
  keepAliveTimeout: 65_000,
  headersTimeout: 15_000,
  // To receive a whole request: enough for an attachment on a slow line.
  requestTimeout: LIMITS.uploadSeconds * 1000,
  connectionsCheckingInterval: 5000,
  // Java's HTTP client offers an upgrade to HTTP/2 with ordinary requests. Node 24.9 and later ask this.
  shouldUpgradeCallback: (request: IncomingMessage): boolean => request.headers.upgrade?.toLowerCase() === 'websocket',
};

export async function startHttpServer(config: Config, dependencies: Dependencies): Promise<HttpServer> {
  const edge = new Edge(config);
  const graphql = graphqlRoute(dependencies.pipeline, edge, dependencies.logger);
  const attachments = attachmentRoute(dependencies.attachments);
  const graphiql = config.GRAPHIQL ? graphiqlRoute() : undefined;
  const server = createServer(OPTIONS, createRouter({ ...dependencies, edge, graphql, graphiql, attachments }));
  const url = await listen(server, config.HOST, config.PORT, 'PORT');
  const closeWebSockets = serveWebSockets(server, edge, dependencies);
  return {
    url,
    async close() {
      await Promise.all([drain(server), closeWebSockets()]);
    },
  };
}
