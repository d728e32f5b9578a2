import { randomBytes } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import type { z } from 'zod';
import { Closers } from '../../core/closers.ts';
import { decodeText } from '../../core/decode-text.ts';
import { DomainError, OperatorError } from '../../core/errors.ts';
import { PAGE_SIZE } from '../../core/paging.ts';
import { emailInput, nameInput, passwordInput } from '../../features/accounts/user.input.ts';
import type { UserService } from '../../features/accounts/user.service.ts';
import { createLogger } from '../../platform/logging/logger.ts';
import { openServices } from '../app.ts';
import type { Shell } from './shell.ts';
import { announce } from './shell.ts';

interface PasswordOptions {
  readonly passwordStdin?: boolean;
}

export async function createUser(
  shell: Shell,
  typedEmail: string,
  options: PasswordOptions & { name?: string; admin?: boolean },
): Promise<void> {
  const email = parse(emailInput, typedEmail, 'The e-mail address');
  const name = parse(nameInput, options.name ?? email.replace(/@.*/, ''), 'The name');
  const { password, note } = await newPassword(shell, options);
  const user = await withUsers(shell, (users) =>
    users.create({ email, name, password, role: options.admin ? 'ADMIN' : 'USER' }),
  );
  shell.output.write(`Created ${user.email} as ${user.role}.${note}\n`);
}

export async function resetPassword(shell: Shell, typedEmail: string, options: PasswordOptions): Promise<void> {
  const email = parse(emailInput, typedEmail, 'The e-mail address');
  const { password, note } = await newPassword(shell, options);
  const { disabled } = await withUsers(shell, async (users) => {
    const user = await users.findByEmail(email);
    if (!user) throw new OperatorError(`There is no account for ${email}. See \`todoql user list\`.`);
    return users.update(user.id, { password });
  });
  shell.output.write(
    `Set a new password for ${email}${disabled ? ', which is disabled,' : ''} and ended its logins.${note}\n`,
  );
}

export function listUsers(shell: Shell): Promise<void> {
  return withUsers(shell, async (users) => {
    let after: string | undefined;
    do {
      const page = await users.list({ first: PAGE_SIZE.max, after });
      for (const { id, email, role, disabled, name } of page.items) {
        // Users choose their names, and a control character would speak to the operator's terminal.
        const cells = [id, email, role, disabled ? 'disabled' : 'active', name.replace(/\p{Cc}/gu, '\uFFFD')];
        shell.output.write(`${cells.join('\t')}\n`);
      }
      const last = page.items.at(-1);
      after = last && (await page.hasNextPage()) ? page.cursorOf(last) : undefined;
    } while (after);
  });
}

// Never an argument, which the shell's history and the process list would show.
async function newPassword(
  shell: Shell,
  { passwordStdin }: PasswordOptions,
): Promise<{ password: string; note: string }> {
  if (!passwordStdin) {
    const password = randomBytes(15).toString('base64url');
    return { password, note: `\nPassword: ${password}` };
  }
  const text = decodeText(await buffer(shell.input()));
  if (text === null) throw new OperatorError('The password on standard input is not UTF-8.');
  return { password: parse(passwordInput, text.replace(/\r?\n$/, ''), 'The password'), note: '' };
}

function parse(schema: z.ZodType<string>, value: string, what: string): string {
  const { data, error } = schema.safeParse(value);
  if (error) throw new OperatorError(`${what}: ${error.issues[0]?.message}`);
  return data;
}

function withUsers<T>(shell: Shell, work: (users: UserService) => Promise<T>): Promise<T> {
  return Closers.scope(async (closers) => {
    const config = await shell.config();
    // These commands sign nothing, so they need not know JWT_SECRET.
    const unsigned = { ...config, JWT_SECRET: randomBytes(32).toString('hex') };
    const { services, readiness, location } = await openServices(
      unsigned,
      await createLogger('silent'),
      closers,
      () => {},
    );
    announce(shell, location.description, config.warnings);
    if (await readiness.databaseObstacle()) throw new OperatorError('Run `todoql migrate up` first.');
    return work(services.users).catch((error: unknown) => {
      throw error instanceof DomainError ? new OperatorError(error.message) : error;
    });
  });
}
