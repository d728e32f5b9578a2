#!/usr/bin/env node
import module from 'node:module';
import { Argument, Command } from 'commander';
import { OperatorError } from './core/errors.ts';

// Both must come before the commands are loaded: graphql-js drops its slow debugging checks on this value.
process.env.NODE_ENV ??= 'production';
module.enableCompileCache?.();

// Each command loads only what it needs.
const program = new Command('todoql')
  .description('A self-hosted GraphQL server for todos. Settings come from the environment and from ./.env.')
  .showHelpAfterError('Run todoql --help for the commands.');

program
  .command('serve', { isDefault: true })
  .description('run the server (the default)')
  .action(async () => (await import('./app/commands/serve.ts')).serve());

program
  .command('worker')
  .description('run the background jobs alone, beside servers that have RUN_JOBS=false')
  .action(async () => (await import('./app/commands/worker.ts')).work());

program
  .command('migrate')
  .description('apply the pending migrations, undo the latest one, or list them')
  .addArgument(new Argument('<action>').choices(['up', 'down', 'status']))
  .action(async (action: 'up' | 'down' | 'status') => (await import('./app/commands/migrate.ts')).migrate(action));

const user = program.command('user').description('manage accounts, with or without a running server');
const PASSWORD_STDIN = [
  '--password-stdin',
  'read the password from standard input, rather than make a random one',
] as const;
user
  .command('create')
  .description('make an account')
  .argument('<email>')
  .option('--name <name>', 'by default, the part of the address before the @')
  .option('--admin', 'make it an admin')
  .option(...PASSWORD_STDIN)
  .action(async (email: string, options: object) =>
    (await import('./app/commands/user.ts')).createUser(email, options),
  );
user
  .command('list')
  .description('list the accounts, newest first')
  .action(async () => (await import('./app/commands/user.ts')).listUsers());
user
  .command('reset-password')
  .description('set a new password, and end all the logins of the account')
  .argument('<email>')
  .option(...PASSWORD_STDIN)
  .action(async (email: string, options: object) =>
    (await import('./app/commands/user.ts')).resetPassword(email, options),
  );

program
  .command('backup')
  .description('write one consistent snapshot of all data to a file; the server may keep running')
  .argument('<file>')
  .action(async (file: string) => (await import('./app/commands/backup.ts')).backup(file));

program
  .command('restore')
  .description('load a backup into an empty database, all or nothing')
  .argument('<file>')
  .action(async (file: string) => (await import('./app/commands/backup.ts')).restore(file));

try {
  await program.parseAsync();
} catch (error) {
  console.error(error instanceof OperatorError ? `todoql: ${error.message}` : error);
  process.exitCode = 1;
}
