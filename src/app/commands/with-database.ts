import { Closers } from '../../core/closers.ts';
import { withDirectConnection } from '../../platform/database/direct-connection.ts';
import { locateDatabase } from '../../platform/database/location.ts';
import type { Config } from '../config.ts';
import type { Shell } from './shell.ts';
import { announce } from './shell.ts';

/** Finds the database, says which it is, and runs `work` on its direct URL. */
export function withDatabase<T>(shell: Shell, config: Config, work: (directUrl: string) => Promise<T>): Promise<T> {
  return Closers.scope(async (closers) => {
    const { directUrl, description } = closers.add(await locateDatabase(config));
    await withDirectConnection(directUrl, async () => announce(shell, description, config.warnings));
    return work(directUrl);
  });
}
