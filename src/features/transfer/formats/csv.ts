import { stringify } from 'csv-stringify/sync';
import { timeZoneInput } from '../../../core/calendar.ts';
import type { Instant } from '../../../core/values.ts';
import type { TodoPriority, TodoStatus } from '../../todos/todo.ts';
import type { FileText, Reading } from './format.ts';
import { unreadable } from './format.ts';
import type { Item, ItemDue } from './item.ts';
import { MAX_TAGS_TEXT, newItem, take } from './item.ts';
import { DateOrderFinder, readSheetDate } from './sheet-dates.ts';
import type { Header, Row } from './table.ts';
import { columnKey, findHeader, rowsOf } from './table.ts';
import { instantFor, MIDNIGHT, readInstant } from './times.ts';

/** Each column as we write it, with the names by which it is read, the most telling first. */
const COLUMNS = {
  title: ['title', 'task', 'taskname', 'summary', 'todo', 'subject', 'item', 'name'],
  description: ['description', 'notes', 'note', 'details'],
  status: ['status', 'state'],
  done: ['done', 'completed', 'complete', 'iscompleted'],
  priority: ['priority'],
  due: ['due', 'duedate', 'deadline', 'dueon'],
  'time zone': ['timezone'],
  tags: ['tags', 'labels', 'tag', 'label'],
  list: ['list', 'project', 'listname'],
  id: ['id', 'taskid'],
  parent: ['parent', 'parentid'],
  'repeat rule': ['repeatrule', 'rrule'],
  'repeat from': ['repeatfrom'],
  'repeat start': ['repeatstart'],
  'remind at': ['remindat'],
  'created at': ['createdat', 'created'],
  'completed at': ['completedat', 'completedon'],
  comments: ['comments'],
} as const;

type Column = keyof typeof COLUMNS;
const NAMES = Object.keys(COLUMNS) as Column[];
const DATES: readonly Column[] = ['due', 'remind at', 'created at', 'completed at', 'done'];

const STATUSES: readonly (readonly [TodoStatus, RegExp])[] = [
  [
    'COMPLETED',
    /^(completed?|done|finished|closed|checked|yes|y|x|true|1|100 ?%|ja|oui|s[ií]|wahr|vrai|[✓✔✅☑]\ufe0f?)$/iu,
  ],
  ['IN_PROGRESS', /^(in[ _-]?progress|doing|started|ongoing)$/i],
  [
    'PENDING',
    /^(pending|open|to[ -]?do|new|not (started|done)|incomplete|no|n|false|0 ?%?|nein|non|falsch|faux|[-☐])$/i,
  ],
];
const PRIORITIES: readonly (readonly [TodoPriority, RegExp])[] = [
  ['HIGH', /^(high(est)?|urgent|critical|h|a|p?1|!!!)$/i],
  ['MEDIUM', /^(medium|med|normal|m|b|p?2|!!)$/i],
  ['LOW', /^(low(est)?|l|c|p?3|!)$/i],
  ['NONE', /^(none|no|0|p?4|-)$/i],
];
// A spreadsheet would run these. One apostrophe more keeps them text, and is taken off again.
const FORMULA = /^'*\s*[=+\-@＝＋－＠]|^'*[\t\r]/;

function columnsOf(keys: readonly string[]): Map<Column, number> {
  const indexOf = (column: Column): number | undefined =>
    COLUMNS[column].map((name) => keys.indexOf(name)).find((index) => index >= 0);
  return new Map(NAMES.map((column) => [column, indexOf(column) ?? -1] as const).filter(([, index]) => index >= 0));
}

/** With how many of its columns are known. */
export function csvHeaderOf(text: FileText): (Header & { known: number }) | undefined {
  const score = (keys: readonly string[]): number => (columnsOf(keys).has('title') ? columnsOf(keys).size : 0);
  const header = findHeader(text, score);
  return header && { ...header, known: score(header.names.map(columnKey)) };
}

export async function* readCsv(text: FileText, reading: Reading): AsyncGenerator<Item> {
  const header = csvHeaderOf(text);
  if (!header) throw unreadable('no header names a column "title", "task", "name" or "summary".', 1);
  const columns = columnsOf(header.names.map(columnKey));
  const rows: Row[] = [];
  const finder = new DateOrderFinder();
  for await (const row of rowsOf(text, header, reading)) {
    reading.assertCount(rows.push(row));
    for (const cell of DATES.flatMap((column) => row.cells[columns.get(column) ?? -1]?.trim() || []))
      finder.note(cell, row.line, readSheetDate(cell, 'UTC'));
  }
  const order = finder.settle(reading);
  const readDate = (cell: string): ItemDue | undefined => {
    const readings = readSheetDate(cell, reading.timeZone);
    return readings[order] ?? readings.DAY_FIRST ?? readings.MONTH_FIRST;
  };
  for (const row of rows) {
    await reading.pace();
    yield itemOf(row, header, columns, readDate, reading.timeZone);
  }
}

function itemOf(
  row: Row,
  header: Header,
  columns: ReadonlyMap<Column, number>,
  readDate: (cell: string) => ItemDue | undefined,
  zone: string,
): Item {
  const cells = row.cells.map((cell) => (cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell).trim());
  const cell = (column: Column): string => cells[columns.get(column) ?? -1] ?? '';
  const named =
    <Name>(names: readonly (readonly [Name, RegExp])[]) =>
    (text: string): Name | undefined =>
      names.find(([, pattern]) => pattern.test(text))?.[0];
  const instant = (text: string): Instant | null | undefined =>
    readInstant(text) ?? instantFor(readDate(text) ?? {}, zone);

  const item = newItem(`line ${row.line}`, cell('title'));
  item.description = cell('description');
  item.completedAt = take(item, 'completion time', cell('completed at'), instant) ?? instant(cell('done'));
  const done = item.completedAt ? 'COMPLETED' : take(item, 'status', cell('done'), named(STATUSES));
  const status = take(item, 'status', cell('status'), named(STATUSES));
  item.status = done === 'COMPLETED' ? done : (status ?? done);
  item.priority = take(item, 'priority', cell('priority'), named(PRIORITIES));
  item.tags = tagsOf(cell('tags'));
  item.list = cell('list') ? { name: cell('list') } : undefined;
  item.createdAt = take(item, 'creation time', cell('created at'), instant);
  item.remindAt = take(item, 'reminder', cell('remind at'), instant);

  Object.assign(item, take(item, 'due date', cell('due'), readDate));
  item.timeZone ??=
    item.dueTime && take(item, 'time zone', cell('time zone'), (name) => timeZoneInput.safeParse(name).data);
  // A spreadsheet shows a day that way when its column has a format with a time.
  if (item.dueTime === MIDNIGHT && !item.timeZone && !columns.has('time zone')) item.dueTime = null;
  const from = /^completion$/i.test(cell('repeat from')) ? 'COMPLETION' : 'DUE_DATE';
  item.recurrence = cell('repeat rule')
    ? { rule: cell('repeat rule'), from, start: readDate(cell('repeat start'))?.dueDate ?? undefined }
    : null;

  if (cell('comments')) item.comments.push({ text: cell('comments') });
  const read = new Set(columns.values());
  for (const [index, text] of cells.entries())
    if (text && !read.has(index)) item.extras.push([header.names[index]?.trim() || `Column ${index + 1}`, text]);
  const content = NAMES.filter((column) => column !== 'id' && column !== 'parent').map(cell);
  return {
    ...item,
    ref: cell('id') || undefined,
    parent: cell('parent') || undefined,
    source: JSON.stringify([content, item.extras]),
  };
}

/** A backslash keeps a comma or a semicolon within a tag. */
function tagsOf(cell: string): string[] {
  if (cell.length > MAX_TAGS_TEXT) return [cell];
  return (cell.match(/(?:\\[\\,;]|[^,;])+/g) ?? []).map((tag) => tag.replace(/\\([\\,;])/g, '$1'));
}

export async function* writeCsv(items: AsyncIterable<Item>): AsyncGenerator<string> {
  const written = NAMES.filter((column) => column !== 'done');
  const lineOf = (cells: readonly string[]): string =>
    stringify([cells.map((cell) => (FORMULA.test(cell) ? `'${cell}` : cell))], {
      record_delimiter: 'windows',
      // Where the list separator is a semicolon or a tab, what follows one would begin a cell.
      quoted_match: /[\n\r;\t]/,
    });
  // Without the mark, Excel reads UTF-8 as the local code page.
  yield `\ufeff${lineOf(written)}`;
  for await (const item of items) {
    const cells: Record<(typeof written)[number], string | null | undefined> = {
      title: item.title,
      description: item.description,
      status: item.status,
      priority: item.priority,
      due: item.dueTime ? `${item.dueDate} ${item.dueTime}` : item.dueDate,
      'time zone': item.timeZone,
      tags: item.tags.map((tag) => tag.replace(/[\\,;]/g, '\\$&')).join(', '),
      list: item.list?.name,
      id: item.uid,
      parent: item.parent,
      'repeat rule': item.recurrence?.rule,
      'repeat from': item.recurrence?.from,
      'repeat start': item.recurrence?.start,
      'remind at': item.remindAt,
      'created at': item.createdAt,
      'completed at': item.completedAt,
      comments: item.comments.map(({ text }) => text).join('\n\n'),
    };
    yield lineOf(written.map((column) => cells[column] ?? ''));
  }
}
