import { realpath, stat } from 'node:fs/promises';
import { extname } from 'node:path';
import { PassThrough } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { z } from 'zod';
import { timeZoneInput } from '../../core/calendar.ts';
import { OperatorError } from '../../core/errors.ts';
import { emailInput } from '../../features/accounts/users/user.input.ts';
import type { User } from '../../features/accounts/users/user.ts';
import { DATE_ORDERS } from '../../features/items/reading.ts';
import type { TodoList } from '../../features/lists/model/list.ts';
import { EXPORTS, FORMATS, isExportFormat } from '../../features/transfer/formats/format-names.ts';
import type { Services } from '../../platform/graphql/context.ts';
import { writeWhole } from '../whole-file.ts';
import type { Shell } from './shell.ts';
import { printable } from './shell.ts';
import { configOfExisting } from './with-database.ts';
import { accountFor, parseArgument, withServices } from './with-services.ts';

interface Options {
  readonly user: string;
  readonly format?: string;
  readonly list?: string;
  readonly timeZone?: string;
  readonly dateOrder?: string;
  readonly keepSections?: boolean;
  readonly dryRun?: boolean;
}

const PROGRESS_MS = 100;

/** Accepts one of the names in any letter case, and with - or . in place of _. */
function choice<Name extends string>(names: readonly Name[]): z.ZodType<Name | undefined> {
  const spelled = z.string().transform((text) => text.toUpperCase().replace(/[-.]/g, '_'));
  return spelled.pipe(z.enum(names, `Must be one of ${names.join(', ')}.`)).optional();
}

export async function importFile(shell: Shell, file: string, options: Options): Promise<void> {
  const format = parseArgument(choice(FORMATS), options.format, '--format');
  const dateOrder = parseArgument(choice(DATE_ORDERS), options.dateOrder, '--date-order');
  const found = await stat(file).catch(() => undefined);
  if (!found?.isFile()) throw new OperatorError(`There is no file ${file}.`);

  const { keepSections, dryRun } = options;
  const report = await asUser(shell, options, ({ imports }, user, listId, onProgress) =>
    imports.fromPath(user, file, { format, listId, dateOrder, keepSections, dryRun }, onProgress),
  );
  const { created, skipped, listsCreated, warnings, warningCount } = report;
  const lines = [
    ...warnings.map(({ location, message }) => printable(`${location}: ${message}`)),
    ...(warningCount > warnings.length ? [`… and ${warningCount - warnings.length} more warnings.`] : []),
    `Read as ${report.format}. Todos created: ${created}. Skipped: ${skipped}. Lists created: ${listsCreated}. Warnings: ${warningCount}.`,
    ...(dryRun ? ['This was a dry run: nothing was stored.'] : []),
  ];
  shell.output.write(`${lines.join('\n')}\n`);
}

export async function exportFile(shell: Shell, file: string, options: Options): Promise<void> {
  const formats = FORMATS.filter(isExportFormat);
  const byName = formats.find((each) => `.${EXPORTS[each].extension}` === extname(file).toLowerCase());
  const format = parseArgument(choice(formats), options.format, '--format') ?? byName ?? 'TODOQL';
  const existing = await stat(file).catch(() => undefined);
  if (existing && !existing.isFile()) throw new OperatorError(`${file} exists, and is not a file. Name another.`);

  const save = async (content: AsyncIterable<string | Buffer>): Promise<unknown> =>
    options.dryRun
      ? pipeline(content, new PassThrough().resume())
      : writeWhole(existing ? await realpath(file) : file, (output) => pipeline(content, output));
  const count = await asUser(shell, options, ({ exports }, user, listId, onProgress) =>
    exports.write({ user, format, listId }, save, { onProgress }),
  );
  const outcome = options.dryRun ? 'This was a dry run: nothing was written.' : `Wrote ${file}.`;
  shell.output.write(`Exported as ${format}. Todos: ${count}. ${outcome}\n`);
}

type Work<T> = (
  services: Services,
  user: User,
  listId: string | null,
  onProgress: (done: number, total?: number) => void,
) => Promise<T>;

async function asUser<T>(shell: Shell, options: Options, work: Work<T>): Promise<T> {
  const email = parseArgument(emailInput, options.user, '--user');
  const timeZone = parseArgument(timeZoneInput.optional(), options.timeZone, '--time-zone');
  shell.exitOnSignals();
  let shownAt = -Infinity;
  const onProgress = (done: number, total?: number): void => {
    if (!shell.messages.isTTY || performance.now() - shownAt < PROGRESS_MS) return;
    shownAt = performance.now();
    shell.messages.write(`  ${done}${total ? ` of ${total}` : ''} todos\r`);
  };
  return withServices(shell, await configOfExisting(shell), async (services) => {
    const user = await accountFor(services.users, email);
    const listId = options.list === undefined ? null : idOfList(await services.lists.all(user.id), options.list);
    try {
      return await work(services, { ...user, timeZone: timeZone ?? user.timeZone }, listId, onProgress);
    } catch (cause) {
      // Shows a system error, such as a full disk, or a file too large to read at once, as a plain message.
      const { syscall, code, message } = cause as NodeJS.ErrnoException;
      throw syscall || /^ERR_(FS_FILE|STRING)_TOO/.test(code ?? '') ? new OperatorError(message, { cause }) : cause;
    } finally {
      if (shownAt > 0) shell.messages.write('\x1b[K');
    }
  });
}

function idOfList(lists: readonly TodoList[], wanted: string): string {
  const [list, another] = lists.filter(({ id, name }) =>
    [id, name.toLowerCase()].includes(wanted.trim().toLowerCase()),
  );
  if (!list) throw new OperatorError(`--list: The user has no list with the name or id "${wanted}".`);
  if (another)
    throw new OperatorError(`--list: Several lists have this name. Give an id, such as ${list.id} or ${another.id}.`);
  return list.id;
}
