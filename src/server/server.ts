import { createServer, type IncomingMessage } from 'node:http';
import type { Config } from '../app/config.ts';
import type { Readiness } from '../app/readiness.ts';
import { attachmentRoute } from '../features/attachments/attachment.route.ts';
import type { AttachmentService } from '../features/attachments/attachment.service.ts';
import type { ExchangeListener } from '../platform/http/exchange.ts';
import type { Logger } from '../platform/logging/logger.ts';
import { graphiqlRoute } from './graphiql/page.ts';
import { Edge } from './http/edge.ts';
import { graphqlRoute } from './http/graphql-route.ts';
import { drain, listen } from './http/listen.ts';
import { createRouter } from './http/router.ts';
import { LIMITS } from './operations/limits.ts';
import { serveWebSockets } from './websocket/websocket-server.ts';
import type { OperationRunner } from './yoga.ts';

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
