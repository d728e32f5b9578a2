import { format } from 'node:util';
import type { DocumentNode, GraphQLSchema } from 'graphql';
import { createYoga, type YogaLogger, type YogaServerInstance, type YogaServerOptions } from 'graphql-yoga';
import type { Services } from '../platform/graphql/context.ts';
import type { Logger } from '../platform/logging/logger.ts';
import type { Edge } from './http/edge.ts';
import type { Readiness } from './http/readiness.ts';
import { documentCache } from './operations/document-cache.ts';
import { useAuthentication } from './plugins/admitting/use-authentication.ts';
import { useDocumentLimits } from './plugins/admitting/use-document-limits.ts';
import { type HomePageSettings, useHomePage } from './plugins/admitting/use-home-page.ts';
import { useLenientParams } from './plugins/admitting/use-lenient-params.ts';
import { useNotFound } from './plugins/admitting/use-not-found.ts';
import { usePersistedQueries } from './plugins/admitting/use-persisted-queries.ts';
import { useRateLimit } from './plugins/admitting/use-rate-limit.ts';
import { useReadiness } from './plugins/admitting/use-readiness.ts';
import { useTimeSlices } from './plugins/admitting/use-time-slices.ts';
import type { ServerContext } from './plugins/plugin.ts';
import { useGraphiQL } from './plugins/reading/use-graphiql.ts';
import { useMediaTypes } from './plugins/reading/use-media-types.ts';
import { useTextBodies } from './plugins/reading/use-text-bodies.ts';
import { useUploads } from './plugins/reading/use-uploads.ts';
import { useCompression } from './plugins/replying/use-compression.ts';
import { useErrorMapping } from './plugins/replying/use-error-mapping.ts';
import { useETags } from './plugins/replying/use-etags.ts';
import { useStreamEndings } from './plugins/replying/use-stream-endings.ts';
import { useCompiledOperations } from './plugins/running/use-compiled-operations.ts';
import { useCostLimit } from './plugins/running/use-cost-limit.ts';
import { useDeadline } from './plugins/running/use-deadline.ts';
import { useReplyLimit } from './plugins/running/use-reply-limit.ts';
import { useResponseCache } from './plugins/running/use-response-cache.ts';
import { useServices } from './plugins/running/use-services.ts';
import { useValidation } from './plugins/running/use-validation.ts';
import { useVariableIssues } from './plugins/running/use-variable-issues.ts';
import { useWorkBudget } from './plugins/running/use-work-budget.ts';

export type YogaPlugins = NonNullable<YogaServerOptions<object, object>['plugins']>;

export interface YogaSettings extends HomePageSettings {
  readonly RESPONSE_CACHE: boolean;
  readonly RATE_LIMIT_PER_MINUTE: number;
}

export interface YogaDependencies {
  readonly schema: GraphQLSchema;
  readonly services: Services;
  readonly readiness: Readiness;
  readonly logger: Logger;
  readonly plugins: YogaPlugins;
}

/**
 * Every operation passes through these plugins, whether it came by HTTP, SSE or WebSocket. For each hook, the plugins
 * are called in the order of this list.
 */
export function buildYoga(
  settings: YogaSettings,
  edge: Edge,
  { schema, services, readiness, logger, plugins }: YogaDependencies,
): YogaServerInstance<ServerContext, object> {
  const documents = documentCache<DocumentNode>();
  return createYoga<ServerContext, object>({
    plugins: [
      // Reading the request.
      settings.GRAPHIQL && useGraphiQL(),
      useTextBodies(),
      useUploads(edge),
      useMediaTypes(),

      // Running the operation. Among the plugins that wrap the executor, a later one wraps the earlier ones.
      useServices(services),
      useValidation({ introspection: settings.GRAPHIQL }),
      useCostLimit(),
      useCompiledOperations(),
      settings.RESPONSE_CACHE && useResponseCache(services.feed),
      useWorkBudget(),
      useDeadline(),
      useVariableIssues(),
      useReplyLimit(),

      // The plugins passed to `start` in index.ts. They may supply the document. They see whole results, with errors
      // not yet masked.
      ...plugins,

      // Admitting the operation. These use `onParams`, which comes before any parsing, validating or running.
      useHomePage(settings),
      useNotFound(),
      useLenientParams(),
      usePersistedQueries(),
      useReadiness(readiness),
      useDocumentLimits(documents),
      useAuthentication(services.authenticator),
      settings.RATE_LIMIT_PER_MINUTE > 0 && useRateLimit(settings.RATE_LIMIT_PER_MINUTE),
      useTimeSlices(),

      // Replying.
      useStreamEndings(),
      useErrorMapping(logger),
      useETags(),
      useCompression(),
    ],
    schema,
    logging: loggingTo(logger),
    parserAndValidationCache: { documentCache: documents, errorCache: documentCache() },

    // A plugin above replaces each of these features of Yoga, and its comment says why.
    graphiql: false,
    landingPage: false,
    maskedErrors: false,
    maxRequestBodySize: false,
    multipart: false,
    // The code in http/ handles CORS and probes for every route. Yoga answers any URL that ends in
    // `healthCheckEndpoint`, so a space, which no URL contains, turns its probe off.
    cors: false,
    healthCheckEndpoint: ' ',
  });
}

function loggingTo(logger: Logger): YogaLogger {
  const at =
    (level: 'trace' | 'info' | 'warn' | 'error') =>
    (...args: unknown[]): void => {
      if (logger.isLevelEnabled(level)) logger[level](format(...args));
    };
  // Yoga logs three `debug` lines for each request, so those are lowered to `trace`.
  return { debug: at('trace'), info: at('info'), warn: at('warn'), error: at('error') };
}
