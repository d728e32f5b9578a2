import { ApiError } from '../api/api-error.ts';
import { explain } from '../api/explain.ts';
import type { ReportFragment } from '../generated/graphql.ts';
import { counted } from '../ui/counted.ts';

export const MOST_BYTES = 32 * 1024 * 1024;
export const TOO_LARGE =
  'This file is too large to import here. Split it, or ask an admin of this server, who can import larger files.';

// The server's messages also serve programmers and the command line. These are their parts that name an option.
const REWORDINGS: readonly (readonly [RegExp, string])[] = [
  [/ Give \w+ \(--[\w-]+\)[^.]*\./, ''],
  [/Only listId \(--list\) leads into a shared list\./, 'To add to the shared one, choose it as the list above.'],
  [/are DAY_FIRST/, 'have the day first'],
  [/are MONTH_FIRST/, 'have the month first'],
  [/nothing in the format [A-Z_]+/, 'nothing of that kind'],
  [/ [\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}\b/, ''],
];

export function inPlainWords(message: string): string {
  return REWORDINGS.reduce((text, [pattern, plain]) => text.replace(pattern, plain), message);
}

function fileFaultOf(error: unknown): string | undefined {
  return error instanceof ApiError
    ? error.details.issues?.find(({ path }) => path.includes('file'))?.message
    : undefined;
}

/** Returns the option without which the server cannot read the file, if that is why it refused. */
export function missingOption(error: unknown): 'dateOrder' | 'format' | null {
  const fault = fileFaultOf(error) ?? '';
  if (fault.includes('(--date-order)')) return 'dateOrder';
  return fault.includes('(--format)') ? 'format' : null;
}

export function explainImportFault(error: unknown): string {
  const fault = fileFaultOf(error);
  if (fault)
    return inPlainWords(fault).replace(/^(Is|Holds|Cannot|Must)\b/, (verb) => `This file ${verb.toLowerCase()}`);
  if (error instanceof ApiError && error.message.includes('`todoql import`')) return TOO_LARGE;
  return explain(error, {
    NOT_FOUND: 'That list was deleted, or is no longer shared with you.',
    FORBIDDEN: 'You can no longer add to that list.',
  });
}

/** The sentences that sum up a report, before the import or after it. */
export function summaryOf(
  { created, skipped, listsCreated }: Pick<ReportFragment, 'created' | 'skipped' | 'listsCreated'>,
  isDone: boolean,
): string {
  const parts = [created > 0 && counted(created, 'todo'), listsCreated > 0 && counted(listsCreated, 'new list')];
  const added = parts.filter(Boolean).join(' and ');
  if (!added) return skipped > 0 ? 'You already have everything in this file.' : 'This file holds no todos.';
  const known =
    skipped > 0
      ? ` ${counted(skipped, 'todo that you already have stays as it is', 'todos that you already have stay as they are')}.`
      : '';
  return `${isDone ? `Added ${added}` : `This will add ${added}`}.${known}`;
}
