import { stringify } from 'csv-stringify/sync';
import type { Item } from '../../../items/item.ts';
import { seriesStartText } from '../../../items/rules.ts';
import { FORMULA, KEYED_COLUMNS } from './csv-columns.ts';

const WRITTEN = [
  ...KEYED_COLUMNS.filter((column) => column !== 'done'),
  'remind before',
  'start date',
  'section',
] as const;
/**
 * A placeholder for the comments after the first, which `filledIn` replaces. The line break forces the cell to be
 * quoted. The NUL makes the placeholder unique, because PostgreSQL cannot store a NUL in text.
 */
const LATER_COMMENTS = '\n\0';

export async function* writeCsv(items: AsyncIterable<Item>): AsyncGenerator<string> {
  const lineOf = (cells: readonly string[]): string =>
    stringify([cells.map((cell) => (FORMULA.test(cell) ? `'${cell}` : cell))], {
      record_delimiter: 'windows',
      // Also quotes cells with a semicolon or tab, because a spreadsheet may use either as its separator.
      quoted_match: /[\n\r;\t]/,
    });
  // Without the byte-order mark, Excel reads UTF-8 as the local code page.
  yield `\ufeff${lineOf(WRITTEN)}`;
  for await (const item of items) {
    const [firstComment, ...laterComments] = item.comments.map(({ text }) => text);
    const cells: Record<(typeof WRITTEN)[number], string | null | undefined> = {
      title: item.title,
      description: item.description,
      status: item.status,
      priority: item.priority,
      'start date': item.startDate,
      due: item.dueTime ? `${item.dueDate} ${item.dueTime}` : item.dueDate,
      'time zone': item.timeZone,
      tags: item.tags.map((tag) => tag.replace(/[\\,;]/g, '\\$&')).join(', '),
      list: item.list?.name,
      section: item.section?.name,
      id: item.uid,
      parent: item.parent,
      'repeat rule': item.recurrence?.rule,
      'repeat from': item.recurrence?.from,
      'repeat start': item.recurrence && seriesStartText(item.recurrence),
      'remind at': item.remindAt,
      'remind before': item.remindBefore?.toString(),
      'created at': item.createdAt,
      'completed at': item.completedAt,
      comments: laterComments.length > 0 ? firstComment + LATER_COMMENTS : firstComment,
    };
    const line = lineOf(WRITTEN.map((column) => cells[column] ?? ''));
    yield* filledIn(line, laterComments);
  }
}

/**
 * Yields the line with the comments in place of `LATER_COMMENTS`. A todo's comments can take 40 MB, so they are yielded
 * one at a time to let other requests run in between.
 */
function* filledIn(line: string, laterComments: readonly string[]): Generator<string> {
  const [before = '', after = ''] = line.split(LATER_COMMENTS);
  yield before;
  for (const text of laterComments) yield `\n\n${text.replaceAll('"', '""')}`;
  yield after;
}
