import { Closers } from '../../core/closers.ts';
import { OperatorError } from '../../core/errors.ts';
import { withDirectConnection } from '../../platform/database/connecting/direct-connection.ts';
import { holdsDatabase, locateDatabase } from '../../platform/database/connecting/location.ts';
import type { Config } from '../config.ts';
import type { Shell } from './shell.ts';
import { announce } from './shell.ts';

/**
 * Returns the settings for a command that needs existing data. Throws if the embedded database does not exist, so that
 * a command run from the wrong folder does not create one there.
 */
export async function configOfExisting(shell: Shell): Promise<Config> {
  const config = await shell.config();
  if (config.DATABASE_URL === undefined && !holdsDatabase(config.DATA_DIR))
    throw new OperatorError(`There is no database in ${config.DATA_DIR}. Set DATA_DIR or DATABASE_URL.`);
  return config;
}

/** Locates the database, prints which one it is, and calls `work` with its direct URL. */
export function withDatabase<T>(shell: Shell, config: Config, work: (directUrl: string) => Promise<T>): Promise<T> {
  return Closers.scope(async (closers) => {
    const { directUrl, description } = closers.add(await locateDatabase(config));
    await withDirectConnection(directUrl, async () => announce(shell, description, config.warnings));
    return work(directUrl);
  });
}
