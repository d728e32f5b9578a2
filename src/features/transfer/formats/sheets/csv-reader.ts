import { timeZoneInput } from '../../../../core/calendar.ts';
import type { Instant } from '../../../../core/values.ts';
import type { Identity, Item, ItemDue } from '../../../items/item.ts';
import { MAX_TAGS_TEXT, newItem, take } from '../../../items/item.ts';
import type { FileText, Reading } from '../../../items/reading.ts';
import { unreadable } from '../../../items/reading.ts';
import { readSeriesStart } from '../../../items/rules.ts';
import { instantFor, MIDNIGHT, readInstant, readMinutesBefore, setStart } from '../../../items/times.ts';
import type { TodoPriority, TodoStatus } from '../../../todos/model/todo.ts';
import type { Column, Columns } from './csv-columns.ts';
import { columnsOf, csvHeaderOf, FORMULA, KEYED_COLUMNS, keyedColumnsOf } from './csv-columns.ts';
import { DateOrderFinder, readSheetDate } from './sheet-dates.ts';
import type { Header, Row } from './table.ts';
import { allRowsOf, columnKey, columnWarner, unreadCells } from './table.ts';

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

interface Sheet {
  readonly header: Header;
  readonly columns: Columns;
  readonly timeZone: string;
  readDate(cell: string): ItemDue | undefined;
}

export async function* readCsv(text: FileText, reading: Reading): AsyncGenerator<Item> {
  const header = csvHeaderOf(text);
  if (!header) throw unreadable('no header names a column "title", "task", "name" or "summary".', 1);
  const columns = new Map(columnsOf(header.names.map(columnKey)));
  // The column is then kept in comments, like any other that is not read.
  if (!reading.keepSections) columns.delete('section');
  const rows = await allRowsOf(text, header, reading);
  reading.assertCount(rows.length);

  const finder = new DateOrderFinder();
  const family = new Family();
  for (const { cells, line } of rows) {
    await reading.pace();
    const cell = (column: Column): string => textIn(cells[columns.get(column) ?? -1]);
    for (const date of DATES.map(cell).filter(Boolean)) finder.note(date, line, readSheetDate(date, 'UTC'));
    // 0.2.0 did not read start dates, and a file that it imported must not be refused for them.
    const start = cell('start date');
    if (start) finder.note(start, line, readSheetDate(start, 'UTC'), true);
    family.note(cell('id') || `line ${line}`, cell('title'));
  }

  const sheet = { header, columns, timeZone: reading.timeZone, readDate: finder.settle(reading) };
  const formerIdentityOf = formerIdentities(header);
  const warnOfColumns = columnWarner(reading);
  for (const row of rows) {
    await reading.pace();
    const item = itemOf(row, sheet);
    const formerly = formerIdentityOf(row);
    warnOfColumns(item);
    yield { ...item, parent: family.parentOf(item), source: formerly.source, formerly };
  }
}

/** Finds a row's parent, which a file may name by its id or by its title. */
class Family {
  readonly #refs = new Set<string>();
  readonly #byTitle = new Map<string, string | undefined>();

  note(ref: string, title: string): void {
    this.#refs.add(ref);
    if (!this.#byTitle.has(spaced(title))) this.#byTitle.set(spaced(title), ref);
  }

  /** Call this for rows in file order. If several rows have the parent's title, the nearest one above is used. */
  parentOf({ ref, title, parent }: Item): Item['parent'] {
    const found = parent && !this.#refs.has(parent) ? (this.#byTitle.get(spaced(parent)) ?? parent) : parent;
    this.#byTitle.set(spaced(title), ref);
    return found;
  }
}

function spaced(title: string): string {
  return title.slice(0, 1000).replace(/\s+/g, ' ');
}

function textIn(cell = ''): string {
  return (cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell).trim();
}

/**
 * Returns a function that reads a row as release 0.2.0 did, to reproduce that release's import keys. Release 0.2.0 read
 * every table except Todoist's in this way.
 */
export function formerIdentities(header: Header): (row: Row) => Identity {
  const columns = keyedColumnsOf(header.formerNames.map(columnKey));
  const read = new Set(columns.values());
  return (row) => {
    const cells = row.formerCells.map(textIn);
    const cell = (column: Column): string => cells[columns.get(column) ?? -1] ?? '';
    const content = KEYED_COLUMNS.filter((column) => column !== 'id' && column !== 'parent').map(cell);
    return {
      source: JSON.stringify([content, unreadCells(cells, header.formerNames, (index) => read.has(index))]),
      list: cell('list') ? { name: cell('list') } : undefined,
      ref: cell('id') || undefined,
      parent: cell('parent') || undefined,
      ...(!cell('repeat rule') && { recurrence: null }),
    };
  };
}

function itemOf(row: Row, { header, columns, readDate, timeZone }: Sheet): Item {
  const cells = row.cells.map(textIn);
  const cell = (column: Column): string => cells[columns.get(column) ?? -1] ?? '';
  const named =
    <Name>(names: readonly (readonly [Name, RegExp])[]) =>
    (text: string): Name | undefined =>
      names.find(([, pattern]) => pattern.test(text))?.[0];
  const instant = (text: string): Instant | null | undefined =>
    readInstant(text) ?? instantFor(readDate(text) ?? {}, timeZone);

  const item = newItem(`line ${row.line}`, cell('title'));
  item.description = cell('description');
  const status = take(item, 'status', cell('status'), named(STATUSES));
  // If the status is not completed, a completion date is only a planned date, and goes into a comment.
  const completion = status && status !== 'COMPLETED' ? () => undefined : instant;
  item.completedAt = take(item, 'completion time', cell('completed at'), completion) ?? instant(cell('done'));
  const done = item.completedAt ? 'COMPLETED' : take(item, 'status', cell('done'), named(STATUSES));
  item.status = done === 'COMPLETED' ? done : (status ?? done);
  item.priority = take(item, 'priority', cell('priority'), named(PRIORITIES));
  item.tags = tagsOf(cell('tags'));
  item.list = cell('list') ? { name: cell('list') } : undefined;
  item.section = cell('section') ? { name: cell('section') } : undefined;
  item.createdAt = take(item, 'creation time', cell('created at'), instant);
  item.remindAt = take(item, 'reminder', cell('remind at'), instant);
  item.remindBefore = take(item, 'reminder', cell('remind before'), readMinutesBefore);

  item.ref = cell('id') || item.where;
  item.parent = cell('parent') || undefined;

  Object.assign(item, take(item, 'due date', cell('due'), readDate));
  item.dueTime =
    take(item, 'due time', cell('due time'), (time) => readDate(`${item.dueDate} ${time}`)?.dueTime) ?? item.dueTime;
  item.timeZone ??=
    item.dueTime && take(item, 'time zone', cell('time zone'), (name) => timeZoneInput.safeParse(name).data);
  // Without a time zone, midnight means "no time": a spreadsheet adds 00:00 to dates in a date-and-time column.
  if (item.dueTime === MIDNIGHT && !item.timeZone && !columns.has('time zone')) item.dueTime = null;
  const from = /^completion$/i.test(cell('repeat from')) ? 'COMPLETION' : 'DUE_DATE';
  const series = readSeriesStart(cell('repeat start'), (day) => readDate(day)?.dueDate);
  item.recurrence = cell('repeat rule') ? { rule: cell('repeat rule'), from, ...series } : null;

  if (cell('comments')) item.comments.push({ text: cell('comments') });
  const read = new Set(columns.values());
  item.extras = unreadCells(cells, header.names, (index) => read.has(index));
  setStart(item, take(item, 'start date', cell('start date'), readDate));
  return item;
}

/** Splits a cell into tags at commas and semicolons. A backslash escapes either character, or another backslash. */
function tagsOf(cell: string): string[] {
  if (cell.length > MAX_TAGS_TEXT) return [cell];
  return (cell.match(/(?:\\[\\,;]|[^,;])+/g) ?? []).map((tag) => tag.replace(/\\([\\,;])/g, '$1'));
}
