import type { Item } from '../../../items/item.ts';
import { MAX_TAGS_TEXT, newItem, take } from '../../../items/item.ts';
import type { FileText, Reading } from '../../../items/reading.ts';
import { putInSection, quoted, unreadable } from '../../../items/reading.ts';
import { readInstant } from '../../../items/times.ts';
import type { TodoPriority } from '../../../todos/model/todo.ts';
import type { Header } from '../sheets/table.ts';
import { allRowsOf, columnKey, columnWarner, findHeader, unreadCells } from '../sheets/table.ts';
import type { Cell } from './todoist-schedule.ts';

const PRIORITIES: Readonly<Record<string, TodoPriority>> = { 1: 'HIGH', 2: 'MEDIUM', 3: 'LOW', 4: 'NONE' };
// Columns that are read, or that only say how Todoist shows a task. Any other goes into a comment.
const KNOWN =
  /^(type|content|description|priority|indent|author|date|datelang|timezone|deadline|deadlinelang|duration|durationunit|iscollapsed|reminder(type|offset|date|datelang))$/;

/**
 * Matches the repeats that release 0.2.0 could not read. That release left such a task under its parent, whereas a
 * repeating task moves to the top level. The two positions give different import keys.
 */
const UNKNOWN_TO_RELEASE =
  /\b(week|month|quarter|year)(s|ly)? (?!at|@|starting|from|until|ending|days?\b|\d\d?(:| ?[ap]m))|(st|nd|rd|th) (week|work|business) ?day|(first|second|third|\d\w\w) day| of |\b(morning|afternoon|evening|night)\b/i;

export function todoistHeaderOf(text: FileText): Header | undefined {
  return findHeader(text, (keys) =>
    keys.includes('type') && keys.includes('content') && keys.includes('indent') ? 2 : 0,
  );
}

/** Returns the project's name from a filename such as `Name [id].csv`, or a copy such as `Name [id] (1).csv`. */
export function projectOf(filename: string): string | undefined {
  return /^(.+?) ?\[[\w-]+\](?: ?\(\d+\)|-\d+| copy)?\.csv$/i.exec(filename.slice(-300).replace(/^.*[/\\]/s, ''))?.[1];
}

/** Reads the CSV export of one Todoist project. */
export async function* readTodoist(text: FileText, reading: Reading): AsyncGenerator<Item> {
  const header = todoistHeaderOf(text);
  if (!header) throw unreadable('no header names the columns TYPE, CONTENT and INDENT.', 1);
  const keys = header.names.map(columnKey);
  const cellOf =
    (cells: readonly string[]): Cell =>
    (key) =>
      cells[keys.indexOf(key)]?.trim() ?? '';
  const rows = await allRowsOf(text, header, reading);
  // Imported on first use, because the date parser (chrono) is slow to load.
  const schedule = new (await import('./todoist-schedule.ts')).TodoistSchedule(reading);
  for (const { cells, line } of rows) {
    await reading.pace();
    schedule.note(cellOf(cells), line);
  }

  const warnOfColumns = columnWarner(reading);
  let ancestors: { indent: number; ref: string }[] = [];
  let section = '';
  // The current task. It is yielded only after the note and reminder rows below it have been read.
  let task: Item | undefined;
  let sectionAt = '';
  const warnIfEmpty = (): void => {
    if (section && !task && !reading.keepSections)
      reading.warn(sectionAt, `The section ${quoted(section)} has no task, and was passed over.`);
  };

  for (const row of rows) {
    await reading.pace();
    const cell = cellOf(row.cells);
    const [type, where] = [cell('type').toLowerCase(), `line ${row.line}`];
    if (type === 'note' && task) {
      task.comments.push({ text: withLinks(cell('content')), createdAt: readInstant(cell('date')) });
    } else if (type === 'reminder' && task) {
      await schedule.addReminder(task, cell);
    } else if (type === 'section') {
      if (task) yield task;
      warnIfEmpty();
      [task, section, sectionAt, ancestors] = [undefined, cell('content'), where, []];
      if (section && reading.keepSections) reading.addSection({ name: section });
      if (cell('description'))
        reading.warn(where, `The description of the section ${quoted(section)} was passed over.`);
    } else if (type === 'task') {
      if (task) yield task;
      task = itemOf(cell, where);
      await schedule.addDue(task, cell);
      const indent = Number(cell('indent')) || 1;
      while ((ancestors.at(-1)?.indent ?? -Infinity) >= indent) ancestors.pop();
      Object.assign(task, { ref: where, parent: ancestors.at(-1)?.ref });
      if (indent > 1 && !task.parent) reading.warn(where, 'It is indented under no task, and is at the top level.');
      ancestors.push({ indent, ref: where });
      putInSection(task, { name: section }, reading);
      for (const extra of unreadCells(row.cells, header.names, (index) => KNOWN.test(keys[index] ?? '')))
        task.extras.push(extra);
      task.source = JSON.stringify([
        section,
        ...['content', 'description', 'priority', 'date'].map(cellOf(row.formerCells)),
      ]);
      if (task.recurrence && task.parent && UNKNOWN_TO_RELEASE.test(cell('date'))) task.formerly = { recurrence: null };
    } else if (type !== 'meta') {
      reading.warn(
        where,
        `${quoted(cell('content') || cell('type'))} is no task and belongs to none. It was passed over.`,
      );
    }
    if (task && type !== 'note') warnOfColumns(task);
  }
  if (task) yield task;
  warnIfEmpty();
}

function itemOf(cell: Cell, where: string): Item {
  const item = newItem(where);
  const title =
    cell('content').length > MAX_TAGS_TEXT
      ? ''
      : cell('content').replace(/(?:^| )@(\S+)/g, (_label, name: string) => {
          item.tags.push(name);
          return '';
        });
  item.title = title.trim() || cell('content');
  item.description = cell('description');
  item.priority = take(item, 'priority', cell('priority'), (text) => PRIORITIES[Number(text)]);

  if (cell('date') && cell('deadline')) item.extras.push(['Deadline', cell('deadline')]);
  if (Number(cell('duration')) > 0) item.extras.push(['Duration', `${cell('duration')} ${cell('durationunit')}`]);
  return item;
}

/** Replaces the `[[file {…}]]` JSON that may end a note with the file's name and URL. Nothing is fetched. */
function withLinks(note: string): string {
  const start = note.indexOf('[[file {');
  if (start < 0 || !note.endsWith('}]]') || note.length > 100_000) return note;
  try {
    const file = JSON.parse(note.slice(start + '[[file '.length, -2));
    const [name, url]: unknown[] = [file.file_name ?? file.title, file.file_url ?? file.url];
    if (typeof url !== 'string') return note;
    const text = note.slice(0, start);
    return `${text.trim() === url ? '' : text}${typeof name === 'string' ? `${name}: ` : ''}${url}`;
  } catch {
    return note;
  }
}
