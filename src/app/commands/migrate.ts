import { Closers } from '../../core/closers.ts';
import { withDirectConnection } from '../../platform/database/direct-connection.ts';
import { locateDatabase } from '../../platform/database/location.ts';
import { migrateDown, migrateUp, migrationStatus } from '../migrator.ts';
import type { Shell } from './shell.ts';
import { announce } from './shell.ts';

const ACTIONS = {
  async up(url: string): Promise<string[]> {
    return (await migrateUp(url)).map((name) => `applied  ${name}`);
  },
  async down(url: string): Promise<string[]> {
    return (await migrateDown(url)).map((name) => `undone   ${name}`);
  },
  async status(url: string): Promise<string[]> {
    const status = await withDirectConnection(url, migrationStatus);
    return Object.entries(status).flatMap(([state, names]: [string, string[]]) =>
      names.map((name) => `${state}  ${name}`),
    );
  },
};

export function migrate(shell: Shell, action: keyof typeof ACTIONS): Promise<void> {
  return Closers.scope(async (closers) => {
    const config = await shell.config();
    const { directUrl, description } = closers.add(await locateDatabase(config));
    announce(shell, description, config.warnings);
    const lines = await ACTIONS[action](directUrl);
    shell.output.write(`${lines.join('\n') || 'Nothing to do.'}\n`);
  });
}
