import { createServer, IncomingMessage } from 'node:http';
import { sendNodeResponse } from '@whatwg-node/server';
import { onResponseEnd } from '../platform/http/response-end.ts';
import type { Route } from '../platform/http/route.ts';
import { Admission, bytesOfRequest } from './http/admission.ts';
import type { EdgeSettings } from './http/edge.ts';
import { Edge } from './http/edge.ts';
import { drain, listen } from './http/listen.ts';
import { createRouter } from './http/router.ts';
import { mcpRoute } from './mcp/mcp.route.ts';
import { LIMITS } from './operations/limits.ts';
import type { Telemetry } from './telemetry/telemetry.ts';
import { appRoute } from './web-app/app.route.ts';
import type { RunOperation } from './websocket/websocket-connection.ts';
import { serveWebSockets } from './websocket/websocket-server.ts';
import type { YogaDependencies, YogaSettings } from './yoga.ts';
import { buildYoga } from './yoga.ts';

interface ServerSettings extends EdgeSettings, YogaSettings {
  readonly HOST: string;
  readonly PORT: number;
  readonly MCP: boolean;
  readonly appFolder: string;
}

interface Dependencies extends YogaDependencies {
  readonly routes: readonly Route[];
  readonly telemetry: Telemetry;
}

export interface HttpServer {
  readonly url: string;
  close(): Promise<void>;
}

/**
 * Treats only WebSocket and CONNECT requests as upgrades. curl and Java offer an upgrade to HTTP/2 with ordinary
 * requests, and Node before 24.9 passes every request that has `upgrade` set to the `upgrade` listener.
 */
class WebSocketsOnly extends IncomingMessage {
  declare offersUpgrade: boolean | null;

  get upgrade(): boolean {
    return (
      Boolean(this.offersUpgrade) && (this.method === 'CONNECT' || this.headers.upgrade?.toLowerCase() === 'websocket')
    );
  }

  set upgrade(offered: boolean) {
    this.offersUpgrade = offered;
  }
}

const OPTIONS = {
  // Longer than the 60 s idle timeout of common load balancers, so that the balancer closes an idle connection first.
  keepAliveTimeout: 65_000,
  headersTimeout: 15_000,
  // The time allowed for receiving a whole request. It is enough for an attachment on a slow connection.
  requestTimeout: LIMITS.uploadSeconds * 1000,
  connectionsCheckingInterval: 5000,
  IncomingMessage: WebSocketsOnly,
};

export async function startHttpServer(settings: ServerSettings, dependencies: Dependencies): Promise<HttpServer> {
  const { readiness, telemetry, logger } = dependencies;
  const { authenticator } = dependencies.services;
  const perMinute = settings.RATE_LIMIT_PER_MINUTE;
  const routes: Route[] = [...dependencies.routes];
  if (settings.APP) routes.push(appRoute(settings.appFolder));
  if (settings.MCP) routes.push(mcpRoute(() => ({ run, authenticator, admission, edge, logger, perMinute })));
  const { within, onExchange } = telemetry;
  const edge = new Edge(settings, routes);
  const admission = new Admission(authenticator);
  const yoga = buildYoga(settings, edge, { ...dependencies, plugins: [...telemetry.plugins, ...dependencies.plugins] });

  // This replaces Yoga's request listener, which sends the client a stack trace when a plugin throws in `onRequest`.
  const answer: Route['answer'] = (exchange, res) =>
    within(exchange, async () => {
      const { req } = res;
      const share = await admission.admit(exchange, bytesOfRequest(exchange, req.url));
      onResponseEnd(res, share.release);
      const reply = await yoga.handleNodeRequestAndResponse(req, res, { exchange, req, res });
      // Merges the Vary headers. Otherwise a plugin's Vary would replace the one from `setStandardHeaders`.
      if (reply.headers.has('vary')) reply.headers.append('vary', String(res.getHeader('vary')));
      if (exchange.operationType === 'subscription') share.release();
      await sendNodeResponse(reply, res, req, true);
    });

  // Runs an operation of a WebSocket or of MCP. It builds a POST, because plugins expect a request and only a POST may mutate.
  const run: RunOperation = (params, exchange, sent) => {
    const init = { method: 'POST', headers: exchange.headers as Record<string, string> };
    const request = new yoga.fetchAPI.Request(`${exchange.baseUrl}/graphql`, init);
    return within(exchange, async () => (await yoga.getResultForParams({ params, request }, { exchange, sent })) ?? {});
  };

  const server = createServer(OPTIONS, createRouter({ edge, readiness, routes, yoga: answer, onExchange, logger }));
  const url = await listen(server, settings.HOST, settings.PORT, 'PORT');
  const closeWebSockets = serveWebSockets(server, edge, {
    run,
    admit: async (exchange, bytes) => admission.admit(exchange, bytes),
    onExchange,
    logger,
  });
  return {
    url,
    async close() {
      await Promise.all([drain(server), closeWebSockets()]);
      await yoga.dispose();
    },
  };
}
