import { randomBytes } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { OperatorError } from '../../core/errors.ts';
import { PAGE_SIZE } from '../../core/paging.ts';
import { decodeText } from '../../core/text/decode-text.ts';
import { emailInput, nameInput, passwordInput } from '../../features/accounts/users/user.input.ts';
import type { Shell } from './shell.ts';
import { printable } from './shell.ts';
import { configOfExisting } from './with-database.ts';
import { accountFor, parseArgument, withServices } from './with-services.ts';

interface PasswordOptions {
  readonly passwordStdin?: boolean;
}

export async function createUser(
  shell: Shell,
  typedEmail: string,
  options: PasswordOptions & { name?: string; admin?: boolean },
): Promise<void> {
  const email = parseArgument(emailInput, typedEmail, 'The e-mail address');
  const name = parseArgument(nameInput, options.name ?? email.replace(/@.*/, ''), 'The name');
  const { password, note } = await newPassword(shell, options);
  const user = await withServices(shell, await shell.config(), ({ users }) =>
    users.create({ email, name, password, role: options.admin ? 'ADMIN' : 'USER' }),
  );
  shell.output.write(`Created ${user.email} as ${user.role}.${note}\n`);
}

export async function resetPassword(shell: Shell, typedEmail: string, options: PasswordOptions): Promise<void> {
  const email = parseArgument(emailInput, typedEmail, 'The e-mail address');
  const { password, note } = await newPassword(shell, options);
  const { disabled } = await withServices(shell, await configOfExisting(shell), async ({ users }) => {
    return users.update((await accountFor(users, email)).id, { password });
  });
  shell.output.write(
    `Set a new password for ${email}${disabled ? ', which is disabled,' : ''} and ended its logins.${note}\n`,
  );
}

export async function unlinkSso(shell: Shell, typedEmail: string): Promise<void> {
  const email = parseArgument(emailInput, typedEmail, 'The e-mail address');
  const { hasPassword } = await withServices(shell, await configOfExisting(shell), async ({ users, sso }) =>
    sso.unlink((await accountFor(users, email)).id),
  );
  const note = hasPassword ? '' : ' It has no password: give it one with `todoql user reset-password`.';
  shell.output.write(`${email} is not linked to an identity provider now.${note}\n`);
}

export async function listUsers(shell: Shell): Promise<void> {
  return withServices(shell, await configOfExisting(shell), async ({ users }) => {
    let after: string | undefined;
    do {
      const page = await users.list({ first: PAGE_SIZE.max, after });
      for (const { id, email, role, disabled, name } of page.items) {
        const cells = [id, email, role, disabled ? 'disabled' : 'active', printable(name)];
        shell.output.write(`${cells.join('\t')}\n`);
      }
      const last = page.items.at(-1);
      after = last && (await page.hasNextPage()) ? page.cursorOf(last) : undefined;
    } while (after);
  });
}

// The password is never an argument, which the shell's history and the process list would show.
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
  return { password: parseArgument(passwordInput, text.replace(/\r?\n$/, ''), 'The password'), note: '' };
}
