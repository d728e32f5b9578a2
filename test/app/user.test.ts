import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder, todoql } from '../support/process.ts';
import { useServer } from '../support/server.ts';

const server = useServer();
const user = (args, input = '') => todoql(['user', ...args], { env: { DATABASE_URL: server.database.url }, input });

test('create makes an account with a random password, which list then shows', async () => {
  const { stdout } = await user(['create', 'Ops@Example.com', '--admin', '--name', 'Ops\u001b[2J']);
  const { user: created } = await server.anonymous.logIn('ops@example.com', /Password: (\S+)/.exec(stdout)[1]);
  expect((await user(['list'])).stdout).toContain(`${created.id}\tops@example.com\tADMIN\tactive\tOps\ufffd[2J\n`);
});

test('reset-password takes one from standard input, and ends the logins', async () => {
  const locked = await server.newUser();
  expect((await user(['reset-password', locked.user.email, '--password-stdin'], 'from a pipe \r\n')).code).toBe(0);
  expect(await locked.code('{ me { id } }')).toBe('UNAUTHENTICATED');
  expect((await server.anonymous.logIn(locked.user.email, 'from a pipe ')).user).toEqual(locked.user);
});

test.each([
  [['create', 'admin@example.com'], 'exists already'],
  [['create', 'a@example.com', '--password-stdin'], '8 to 128'],
  [['create', 'a@example.com', '--password', 'on the command line'], 'unknown option'],
  [['reset-password', 'nobody@example.com'], 'no account'],
])('%j fails, saying "%s"', async (args, message) => {
  expect(await user(args)).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
});

test('a command says which database it uses, and when it has made one', async () => {
  const env = { DATA_DIR: join(scratchFolder(), 'data') };
  expect((await todoql(['user', 'create', 'a@example.com'], { env })).stderr).toBe(
    `Using a new, empty embedded PostgreSQL in ${env.DATA_DIR}\n`,
  );
  expect((await todoql(['migrate', 'status'], { env })).stderr).toBe(`Using embedded PostgreSQL in ${env.DATA_DIR}\n`);
  expect((await user(['list'])).stderr).toMatch(new RegExp(`^Using PostgreSQL at .*/${server.database.name}\n$`));
});
