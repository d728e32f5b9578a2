import { inspect } from 'node:util';
import { Argument, Command, CommanderError } from 'commander';
import { OperatorError } from '../../core/errors.ts';
import { version } from '../../platform/version.ts';
import type { Shell } from './shell.ts';

const PASSWORD_STDIN = [
  '--password-stdin',
  'read the password from standard input, rather than make a random one',
] as const;

/** Runs `todoql` with these arguments, and returns its exit code. */
export async function runCommand(args: readonly string[], shell: Shell): Promise<number> {
  try {
    await describeProgram(shell).parseAsync(args, { from: 'user' });
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode;
    shell.messages.write(`${error instanceof OperatorError ? `todoql: ${error.message}` : inspect(error)}\n`);
    return 1;
  }
}

function describeProgram(shell: Shell): Command {
  // The actions use dynamic imports, so that each command loads only what it needs.
  const program = new Command('todoql')
    .description('A self-hosted GraphQL server for todos. Settings come from the environment and from ./.env.')
    .version(version())
    .showHelpAfterError('Run todoql --help for the commands.')
    .configureOutput({ writeOut: (text) => shell.output.write(text), writeErr: (text) => shell.messages.write(text) })
    .exitOverride();

  program
    .command('serve', { isDefault: true })
    .description('run the server (the default)')
    .action(async () => (await import('./serve.ts')).serve(shell));

  program
    .command('worker')
    .description('run the background jobs alone, beside servers that have RUN_JOBS=false')
    .action(async () => (await import('./worker.ts')).work(shell));

  program
    .command('doctor')
    .description('check the database, backups, disk, mail, PUBLIC_URL and single sign-on, and say what to do')
    .action(async () => (await import('./doctor.ts')).doctor(shell));

  program
    .command('migrate')
    .description('apply the pending migrations, undo the latest one, or list them')
    .addArgument(new Argument('<action>').choices(['up', 'down', 'status']))
    .action(async (action: 'up' | 'down' | 'status') => (await import('./migrate.ts')).migrate(shell, action));

  const user = program.command('user').description('manage accounts, with or without a running server');
  user
    .command('create')
    .description('make an account')
    .argument('<email>')
    .option('--name <name>', 'by default, the part of the address before the @')
    .option('--admin', 'make it an admin')
    .option(...PASSWORD_STDIN)
    .action(async (email: string, options: object) => (await import('./user.ts')).createUser(shell, email, options));
  user
    .command('list')
    .description('list the accounts, newest first')
    .action(async () => (await import('./user.ts')).listUsers(shell));
  user
    .command('reset-password')
    .description('set a new password, and end all the logins of the account')
    .argument('<email>')
    .option(...PASSWORD_STDIN)
    .action(async (email: string, options: object) => (await import('./user.ts')).resetPassword(shell, email, options));
  user
    .command('unlink-sso')
    .description('end the link of an account to the identity provider')
    .argument('<email>')
    .action(async (email: string) => (await import('./user.ts')).unlinkSso(shell, email));

  const transfer = (name: string, description: string, format: string, list: string): Command =>
    program
      .command(name)
      .description(description)
      .argument('<file>')
      .requiredOption('--user <email>', 'whose todos')
      .option('--format <format>', `todoql, icalendar, csv, todo-txt, taskwarrior${format}`)
      .option('--list <name or id>', list)
      .option('--time-zone <name>', 'for days and floating times; by default, the user’s')
      .option('--dry-run', 'print the report, and store nothing');
  transfer(
    'import',
    'take in the todos of a file, all or nothing',
    ', todoist, google-tasks, ticktick or markdown; by default, told from the content',
    'for todos whose file names no list',
  )
    .option('--date-order <order>', 'day-first or month-first, if no date in the file settles it')
    .option('--keep-sections', 'make sections of the file’s sections, columns or subheadings, in place of tags')
    .action(async (file: string, options: { user: string }) =>
      (await import('./transfer.ts')).importFile(shell, file, options),
    );
  transfer(
    'export',
    'write all that a user can see to a file',
    '; by default, told from the file’s name',
    'this list alone',
  ).action(async (file: string, options: { user: string }) =>
    (await import('./transfer.ts')).exportFile(shell, file, options),
  );

  program
    .command('backup')
    .description('write one consistent snapshot of all data to a file; the server may keep running')
    .argument('<file>')
    .action(async (file: string) => (await import('./backup.ts')).backup(shell, file));

  program
    .command('restore')
    .description('load a backup into an empty database, all or nothing')
    .argument('<file>')
    .action(async (file: string) => (await import('./backup.ts')).restore(shell, file));

  return program;
}
