import type { ClientConfig } from 'pg';
import { openEmbeddedDatabase } from './embedded/embedded-database.ts';

export interface DatabaseLocation {
  /** For the pool. It may be a transaction pooler, where no session state survives. */
  readonly url: string;
  /** For LISTEN, session locks and migrations. */
  readonly directUrl: string;
  /** For people: it holds no password. */
  readonly description: string;
  close(): Promise<void>;
}

interface DatabaseSettings {
  readonly DATABASE_URL?: string;
  readonly DATABASE_DIRECT_URL?: string;
  readonly DATA_DIR: string;
}

interface EmbeddedEvents {
  onRestart?(): void;
  onLost?(error: Error): void;
}

/** Finds the database that the settings name, starting the embedded one if they name none. */
export async function locateDatabase(config: DatabaseSettings, events: EmbeddedEvents = {}): Promise<DatabaseLocation> {
  const url = config.DATABASE_URL;
  if (url !== undefined) {
    const directUrl = config.DATABASE_DIRECT_URL ?? url;
    return { url, directUrl, description: `PostgreSQL at ${describeUrl(url)}`, close: async () => {} };
  }
  const embedded = await openEmbeddedDatabase({ dataDir: config.DATA_DIR, ...events });
  return {
    url: embedded.url,
    directUrl: embedded.url,
    description: `embedded PostgreSQL in ${config.DATA_DIR}`,
    close: () => embedded.close(),
  };
}

export function describeUrl(url: string): string {
  const { host, pathname, searchParams } = new URL(url);
  return `${searchParams.get('host') ?? host}${pathname}`;
}

/** What every connection to `url` starts from, pooled or not. */
export function connectionOptions(url: string): ClientConfig {
  const address = new URL(url);
  // Without this, pg treats every sslmode as verify-full, unlike psql and the rest of PostgreSQL.
  if (/^(prefer|require|verify-ca|verify-full)$/.test(address.searchParams.get('sslmode') ?? '')) {
    address.searchParams.set('uselibpqcompat', 'true');
  }
  return { connectionString: address.href, application_name: 'todoql', connectionTimeoutMillis: 2000, keepAlive: true };
}
