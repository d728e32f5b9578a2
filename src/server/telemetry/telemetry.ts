import type { Config } from '../../app/config.ts';
import type { Closers } from '../../core/closers.ts';
import { type ExchangeListener, logExchanges } from '../../platform/http/exchange.ts';
import type { Logger } from '../../platform/logging/logger.ts';
import type { OperationRunner } from '../yoga.ts';
import type { Sources } from './metrics.ts';

/** Starts the request log and, if the settings ask for them, metrics and traces. What is off is not even loaded. */
export async function startTelemetry(
  config: Config,
  logger: Logger,
  closers: Closers,
  { pipeline, ...sources }: Sources & { pipeline: OperationRunner },
): Promise<{ pipeline: OperationRunner; onExchange: ExchangeListener }> {
  const listeners = [logExchanges(logger)];
  if (config.METRICS_PORT !== undefined) {
    const { startMetrics } = await import('./metrics.ts');
    const metrics = closers.add(await startMetrics(config.HOST, config.METRICS_PORT, sources));
    logger.info({ url: metrics.url }, 'serving metrics');
    listeners.push(metrics.onExchange);
  }
  const { pool } = sources.database;
  const tracing = config.tracing ? closers.add((await import('./tracing.ts')).startTracing(pool)) : undefined;
  if (tracing) listeners.push(tracing.onExchange);

  return {
    pipeline: tracing?.traced(pipeline) ?? pipeline,
    onExchange(exchange, status, durationMs) {
      for (const listener of listeners) listener(exchange, status, durationMs);
    },
  };
}
