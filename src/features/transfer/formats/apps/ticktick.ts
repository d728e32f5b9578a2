import { daysBetween, timeZoneInput } from '../../../../core/calendar.ts';
import type { Instant } from '../../../../core/values.ts';
import type { Item, ItemDue } from '../../../items/item.ts';
import { MAX_TAGS_TEXT, newItem, take } from '../../../items/item.ts';
import type { FileText, Reading } from '../../../items/reading.ts';
import { putInSection, unreadable } from '../../../items/reading.ts';
import { dueFor, readInstant, setStart } from '../../../items/times.ts';
import type { TodoPriority, TodoStatus } from '../../../todos/model/todo.ts';
import { formerIdentities } from '../sheets/csv-reader.ts';
import type { Header } from '../sheets/table.ts';
import { allRowsOf, columnKey, columnWarner, findHeader, unreadCells } from '../sheets/table.ts';

const PRIORITIES: Readonly<Record<number, TodoPriority>> = { 0: 'NONE', 1: 'LOW', 3: 'MEDIUM', 5: 'HIGH' };
// 2 is "archived", which TickTick gives to most finished tasks, and -1 is "won't do".
const STATUSES: Readonly<Record<number, TodoStatus>> = {
  0: 'PENDING',
  1: 'COMPLETED',
  2: 'COMPLETED',
  [-1]: 'COMPLETED',
};
// Columns that are read, or that only say how TickTick shows a task. Any other goes into a comment.
const KNOWN =
  /^(listname|title|kind|tags|content|ischecklist|startdate|duedate|reminder|repeat|priority|status|createdtime|completedtime|order|timezone|isallday|isfloating|columnname|columnorder|viewmode|taskid|parentid|projectkind)$/;

type Cell = (key: string) => string;

export function tickTickHeaderOf(text: FileText): Header | undefined {
  const header = findHeader(text, (keys) =>
    ['listname', 'title'].every((key) => keys.includes(key)) &&
    ['ischecklist', 'isallday'].some((key) => keys.includes(key))
      ? 2
      : 0,
  );
  return header && { ...header, hasPreamble: true };
}

/** Reads TickTick's CSV backup. */
export async function* readTickTick(text: FileText, reading: Reading): AsyncGenerator<Item> {
  const header = tickTickHeaderOf(text);
  if (!header) throw unreadable('no header names the columns List Name, Title and Is Check list.', 1);
  const keys = header.names.map(columnKey);
  const formerIdentityOf = formerIdentities(header);
  const warnOfColumns = columnWarner(reading);
  for (const row of await allRowsOf(text, header, reading)) {
    await reading.pace();
    const cell: Cell = (key) => row.cells[keys.indexOf(key)]?.trim() ?? '';
    const item = itemOf(cell, `line ${row.line}`, reading);
    await schedule(item, cell, reading);
    item.extras.push(...unreadCells(row.cells, header.names, (index) => KNOWN.test(keys[index] ?? '')));
    warnOfColumns(item);
    yield { ...item, formerly: formerIdentityOf(row) };
  }
}

function numberIn(text: string): number | undefined {
  return text && Number.isFinite(Number(text)) ? Number(text) : undefined;
}

function itemOf(cell: Cell, where: string, reading: Reading): Item {
  const item = newItem(where, cell('title'));
  item.description = cell('content');
  item.list = cell('listname') ? { name: cell('listname') } : undefined;
  item.priority = take(item, 'priority', cell('priority'), (text) => PRIORITIES[Number(text)]);
  item.status = take(item, 'status', cell('status'), (text) => STATUSES[Number(text)]);
  item.createdAt = take(item, 'creation time', cell('createdtime'), readInstant);
  item.completedAt = take(item, 'completion time', cell('completedtime'), readInstant);
  item.tags = cell('tags').length > MAX_TAGS_TEXT ? [cell('tags')] : cell('tags').split(',');
  putInSection(item, { name: cell('columnname'), order: numberIn(cell('columnorder')) }, reading);
  if (cell('status') === '-1') item.tags.push('cancelled');
  item.order = numberIn(cell('order'));
  item.ref = cell('taskid') || undefined;
  item.parent = cell('parentid') || undefined;
  // A later import recognises the task by this text and not by its id, because each backup renumbers the ids.
  item.source = JSON.stringify([item.title, cell('createdtime') || item.description]);
  return item;
}

/**
 * Sets the item's start, due date, repeat and reminder. TickTick writes every date as an instant. An all-day date
 * is midnight in the task's own zone.
 */
async function schedule(item: Item, cell: Cell, reading: Reading): Promise<void> {
  const zone =
    take(item, 'time zone', cell('timezone'), (name) => timeZoneInput.safeParse(name).data) ?? reading.timeZone;
  const isSet = (key: string): boolean => /^(true|y|1|wahr|vrai)$/i.test(cell(key));
  const dueOf = (instant: Instant): ItemDue => {
    const due = dueFor(instant, zone);
    return isSet('isallday') ? { dueDate: due.dueDate } : { ...due, timeZone: isSet('isfloating') ? null : zone };
  };
  const start = take(item, 'start date', cell('startdate'), readInstant);
  const due = take(item, 'due date', cell('duedate'), readInstant) ?? start;
  if (due) Object.assign(item, dueOf(due));
  // A task that has one date has it in both columns.
  if (start && start !== due) setStart(item, dueOf(start));
  // As in iCalendar, a rule names the days on which a task starts.
  const days = item.startDate && item.dueDate ? daysBetween(item.startDate, item.dueDate) : 0;
  const lead = days > 0 ? { days, time: null } : undefined;
  if (cell('repeat')) item.recurrence = { rule: cell('repeat').replace(/^RRULE:/i, ''), lead };

  // A reminder is an iCalendar duration, counted from the start date, or from the due date if there is no start.
  const [first, ...more] = cell('reminder')
    .slice(0, MAX_TAGS_TEXT)
    .split(/[\s,;]+/);
  const { instantAfter, minutesBefore } = await import('../../../icalendar/ical-times.ts');
  const base = start ?? due;
  const duration = first?.replace(/^TRIGGER:/i, '') ?? '';
  item.remindAt = take(item, 'reminder', first, () => (base && instantAfter(dueOf(base), duration, zone)) || undefined);
  if (item.remindAt && base === due) item.remindBefore = minutesBefore(item, duration);
  if (more.length > 0) item.extras.push(['Reminder', more.join(' ')]);
}
