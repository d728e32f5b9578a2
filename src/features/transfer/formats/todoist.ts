import { LRUCache } from 'lru-cache';
import { dayAt, timeZoneInput } from '../../../core/calendar.ts';
import type { TodoPriority } from '../../todos/todo.ts';
import type { FileText, Reading } from './format.ts';
import { quoted, unreadable } from './format.ts';
import type { Item } from './item.ts';
import { MAX_TAGS_TEXT, newItem, take } from './item.ts';
import type { Header } from './table.ts';
import { columnKey, findHeader, rowsOf } from './table.ts';
import { readInstant } from './times.ts';
import type { Words } from './todoist-dates.ts';

const PRIORITIES: Readonly<Record<string, TodoPriority>> = { 1: 'HIGH', 2: 'MEDIUM', 3: 'LOW', 4: 'NONE' };
// Offsets of a part of an hour have no Etc/GMT zone. These zones keep them all year.
const ODD_OFFSETS: Readonly<Record<string, string>> = {
  '+3:30': 'Asia/Tehran',
  '+4:30': 'Asia/Kabul',
  '+5:30': 'Asia/Kolkata',
  '+5:45': 'Asia/Kathmandu',
  '+6:30': 'Asia/Yangon',
  '+9:30': 'Australia/Darwin',
};
// What is read, and what only says how Todoist shows a task. Any other column goes into a comment.
const KNOWN =
  /^(type|content|description|priority|indent|author|date|datelang|timezone|deadline|deadlinelang|duration|durationunit|iscollapsed)$/;

type Cell = (key: string) => string;

export function todoistHeaderOf(text: FileText): Header | undefined {
  return findHeader(text, (keys) =>
    keys.includes('type') && keys.includes('content') && keys.includes('indent') ? 2 : 0,
  );
}

/** `Name [id].csv` is the project Name, also after a browser has numbered it. */
export function projectOf(filename: string): string | undefined {
  return /^(.+?) ?\[[\w-]+\](?: ?\(\d+\)|-\d+| copy)?\.csv$/i.exec(filename.slice(-300).replace(/^.*[/\\]/s, ''))?.[1];
}

/** One project's CSV. */
export async function* readTodoist(text: FileText, reading: Reading): AsyncGenerator<Item> {
  const header = todoistHeaderOf(text);
  if (!header) throw unreadable('no header names the columns TYPE, CONTENT and INDENT.', 1);
  const keys = header.names.map(columnKey);
  const dates = new LRUCache<string, Words>({ max: 1000 });
  let ancestors: { indent: number; ref: string }[] = [];
  let section = '';
  // Held until its notes have been read.
  let task: Item | undefined;
  let sectionAt = '';
  const warnIfEmpty = (): void => {
    if (section && !task) reading.warn(sectionAt, `The section ${quoted(section)} has no task, and was passed over.`);
  };

  for await (const { cells, line } of rowsOf(text, header, reading)) {
    await reading.pace();
    const cell: Cell = (key) => cells[keys.indexOf(key)]?.trim() ?? '';
    const [type, location] = [cell('type').toLowerCase(), `line ${line}`];
    if (type === 'note' && task) {
      task.comments.push({ text: withLinks(cell('content')), createdAt: readInstant(cell('date')) });
    } else if (type === 'section') {
      if (task) yield task;
      warnIfEmpty();
      [task, section, sectionAt, ancestors] = [undefined, cell('content'), location, []];
      if (cell('description'))
        reading.warn(location, `The description of the section ${quoted(section)} was passed over.`);
    } else if (type === 'task') {
      if (task) yield task;
      task = await itemOf(cell, location, dates, reading);
      const indent = Number(cell('indent')) || 1;
      while ((ancestors.at(-1)?.indent ?? -Infinity) >= indent) ancestors.pop();
      Object.assign(task, { ref: location, parent: ancestors.at(-1)?.ref });
      if (indent > 1 && !task.parent) reading.warn(location, 'It is indented under no task, and is at the top level.');
      ancestors.push({ indent, ref: location });
      if (section) task.tags.push(section);
      for (const [index, value] of cells.entries())
        if (value.trim() && !KNOWN.test(keys[index] ?? '')) task.extras.push([header.names[index] ?? 'Other', value]);
      task.source = JSON.stringify([section, ...['content', 'description', 'priority', 'date'].map(cell)]);
    } else if (type !== 'meta') {
      reading.warn(
        location,
        `${quoted(cell('content') || cell('type'))} is no task and belongs to none. It was passed over.`,
      );
    }
  }
  if (task) yield task;
  warnIfEmpty();
}

async function itemOf(cell: Cell, location: string, dates: LRUCache<string, Words>, reading: Reading): Promise<Item> {
  const item = newItem(location);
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

  const zone = zoneOf(cell('timezone'));
  const today = dayAt(reading.now, zone ?? reading.timeZone);
  const column = cell('date') ? 'date' : 'deadline';
  const { languageOf, readWords } = await import('./todoist-dates.ts');
  const language = await languageOf(cell(`${column}lang`));
  const words = take(item, 'due date', cell(column), (text) => {
    // A project repeats the same few, and reading one takes a millisecond.
    const key = `${cell(`${column}lang`)} ${today} ${text}`;
    return dates.get(key) ?? dates.set(key, readWords(text, language, today)).get(key);
  });
  const { guess, ...due } = words ?? {};
  if (guess) reading.warn(location, guess);
  Object.assign(item, due);
  if (item.dueTime) item.timeZone = take(item, 'time zone', cell('timezone'), () => zone);
  if (cell('date') && cell('deadline')) item.extras.push(['Deadline', cell('deadline')]);
  if (Number(cell('duration')) > 0) item.extras.push(['Duration', `${cell('duration')} ${cell('durationunit')}`]);
  return item;
}

/** An IANA name, or such as `GMT -3:00`. */
function zoneOf(text: string): string | undefined {
  const [, sign, hours, minutes = '00'] = /^(?:GMT|UTC) ?([+-])0?(\d\d?)(?::(\d\d))?$/.exec(text) ?? [];
  if (!sign) return text && text.length < 100 ? timeZoneInput.safeParse(text).data : undefined;
  if (minutes !== '00') return ODD_OFFSETS[`${sign}${hours}:${minutes}`];
  // These names have the opposite sign.
  return timeZoneInput.safeParse(`Etc/GMT${sign === '+' ? '-' : '+'}${hours}`).data;
}

/** A note ends with its file, as JSON. That becomes the file's name and address: nothing is fetched. */
function withLinks(note: string): string {
  const start = note.indexOf('[[file {');
  if (start < 0 || !note.endsWith('}]]') || note.length > 100_000) return note;
  try {
    const { file_name: name, file_url: url } = JSON.parse(note.slice(start + '[[file '.length, -2));
    return typeof url === 'string'
      ? `${note.slice(0, start)}${typeof name === 'string' ? `${name}: ` : ''}${url}`
      : note;
  } catch {
    return note;
  }
}
