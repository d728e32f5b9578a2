import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { openEmbeddedDatabase } from '../embedded/embedded-database.ts';
import { describeUrl } from './database-url.ts';

export interface DatabaseLocation {
  /** The URL for the pool. It may lead to a transaction pooler, which keeps no session state between transactions. */
  readonly url: string;
  /** For LISTEN, session locks and migrations. */
  readonly directUrl: string;
  /** A text for messages to the operator. It holds no password, and says if the database has just been created. */
  readonly description: string;
  close(): Promise<void>;
}

interface DatabaseSettings {
  readonly DATABASE_URL?: string;
  readonly DATABASE_DIRECT_URL?: string;
  readonly DATA_DIR: string;
  readonly POSTGRES_BIN?: string;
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
  const isNew = !holdsDatabase(config.DATA_DIR);
  const embedded = await openEmbeddedDatabase({
    dataDir: config.DATA_DIR,
    postgresBin: config.POSTGRES_BIN,
    ...events,
  });
  return {
    url: embedded.url,
    directUrl: embedded.url,
    description: `${isNew ? 'a new, empty ' : ''}embedded PostgreSQL in ${config.DATA_DIR}`,
    close: () => embedded.close(),
  };
}

export function holdsDatabase(dataDir: string): boolean {
  return existsSync(join(dataDir, 'postgres'));
}
