import { createServer } from 'node:http';
import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import { ERROR_CODES } from '../../core/errors.ts';
import type { BackupService } from '../../features/backups/backup.service.ts';
import type { StreamService } from '../../features/sync/stream.service.ts';
import type { Database } from '../../platform/database/database.ts';
import type { ExchangeListener } from '../../platform/http/exchange.ts';
import type { JobRepository } from '../../platform/jobs/job.repository.ts';
import { drain, listen } from '../http/listen.ts';
import { REQUEST_ERROR_CODES } from '../operations/error-mapping.ts';

export interface Sources {
  readonly database: Database;
  readonly streams: StreamService;
  readonly jobs: JobRepository;
  readonly backups: BackupService;
}

export interface Metrics {
  readonly url: string;
  readonly onExchange: ExchangeListener;
  close(): Promise<void>;
}

/** Serves Prometheus metrics on a port of their own. Every label comes from a closed set, never from a client. */
export async function startMetrics(host: string, port: number, sources: Sources): Promise<Metrics> {
  const registry = new Registry();
  const registers = [registry];
  collectDefaultMetrics({ register: registry });

  const requests = new Counter({
    name: 'todoql_requests_total',
    help: 'HTTP requests, and operations on WebSockets.',
    labelNames: ['route', 'operation_type', 'status'],
    registers,
  });
  const durations = new Histogram({
    name: 'todoql_request_duration_seconds',
    help: 'Time to answer a request. Subscriptions are left out.',
    labelNames: ['route', 'operation_type'],
    buckets: [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 15],
    registers,
  });
  const errors = new Counter({
    name: 'todoql_errors_total',
    help: 'Replies with an error, by the code of the first.',
    labelNames: ['code'],
    registers,
  });
  // Starts these series at 0. A series that first appears at 1 shows no increase, so a first error would fire no alert.
  for (const code of [...ERROR_CODES, ...REQUEST_ERROR_CODES]) errors.inc({ code }, 0);
  for (const operation_type of ['query', 'mutation', 'subscription', 'none']) {
    const labels = { route: '/graphql', operation_type };
    for (const status of [200, 400, 401, 429, 500, 503]) requests.inc({ ...labels, status }, 0);
    if (operation_type !== 'subscription') durations.zero(labels);
  }
  const gauge = (name: string, help: string, labelNames: string[] = []): Gauge =>
    new Gauge({ name, help, labelNames, registers });
  const connections = gauge('todoql_pool_connections', 'Connections in the database pool.', ['state']);
  const waiting = gauge('todoql_pool_waiting', 'Requests that wait for a connection.');
  const streams = gauge('todoql_open_streams', 'Open subscriptions.');
  const jobs = gauge('todoql_jobs', 'Jobs in the queue, which all servers share.', ['state']);
  const oldestJob = gauge('todoql_job_oldest_due_seconds', 'How long the oldest due job has waited.');
  const backupAge = gauge('todoql_backup_age_seconds', 'The age of the latest nightly backup. NaN while they are off.');

  async function scrape(): Promise<string> {
    const { totalCount, idleCount, waitingCount } = sources.database.pool;
    connections.set({ state: 'busy' }, totalCount - idleCount);
    connections.set({ state: 'idle' }, idleCount);
    waiting.set(waitingCount);
    streams.set(sources.streams.count);
    // If the database is down, the scrape omits the job counts and still succeeds: the other metrics matter most then.
    const backlog = await sources.jobs.backlog().catch(() => undefined);
    jobs.reset();
    for (const state of ['due', 'scheduled', 'retrying', 'failed'] as const)
      if (backlog) jobs.set({ state }, backlog[state]);
    oldestJob.set(backlog?.oldestDueSeconds ?? Number.NaN);
    backupAge.set((backlog && (await sources.backups.age().catch(() => undefined))) ?? Number.NaN);
    return registry.metrics();
  }

  const server = createServer((request, response) => {
    if (request.url?.split('?')[0] !== '/metrics') return void response.writeHead(404).end();
    scrape().then(
      (text) => response.writeHead(200, { 'content-type': registry.contentType }).end(text),
      () => response.writeHead(500).end(),
    );
  });

  return {
    url: `${await listen(server, host, port, 'METRICS_PORT')}/metrics`,
    close: () => drain(server),
    onExchange(exchange, status, durationMs) {
      const labels = { route: exchange.route, operation_type: exchange.operationType ?? 'none' };
      requests.inc({ ...labels, status });
      if (exchange.operationType !== 'subscription') durations.observe(labels, durationMs / 1000);
      if (exchange.errorCode) errors.inc({ code: exchange.errorCode });
    },
  };
}
