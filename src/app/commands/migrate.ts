import { withDirectConnection } from '../../platform/database/connecting/direct-connection.ts';
import { migrateDown, migrateUp, migrationStatus } from '../migrator.ts';
import type { Shell } from './shell.ts';
import { configOfExisting, withDatabase } from './with-database.ts';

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

export async function migrate(shell: Shell, action: keyof typeof ACTIONS): Promise<void> {
  const config = action === 'up' ? await shell.config() : await configOfExisting(shell);
  const lines = await withDatabase(shell, config, ACTIONS[action]);
  shell.output.write(`${lines.join('\n') || 'Nothing to do.'}\n`);
}
