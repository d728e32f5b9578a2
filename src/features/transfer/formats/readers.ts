import { DomainError } from '../../../core/errors.ts';
import { openArchive } from './archive-reader.ts';
import { csvHeaderOf, readCsv } from './csv.ts';
import { textOf } from './file-text.ts';
import type { FileText, Format, Reader, Reading } from './format.ts';
import { quoted, unreadable } from './format.ts';
import type { Item, ItemList } from './item.ts';
import { projectOf, readTodoist, todoistHeaderOf } from './todoist.ts';
import type { ZipEntry } from './zip.ts';

// Some parsers take long enough to load that other requests would feel it, so each waits for its first file.
const READERS: Record<Exclude<Format, 'TODOQL'>, () => Promise<Reader>> = {
  ICALENDAR: async () => (await import('./ical-reader.ts')).readICalendar,
  CSV: async () => readCsv,
  TODO_TXT: async () => (await import('./todo-txt.ts')).readTodoTxt,
  TASKWARRIOR: async () => (await import('./taskwarrior-reader.ts')).readTaskwarrior,
  TODOIST: async () => readTodoist,
  GOOGLE_TASKS: async () => (await import('./google-tasks.ts')).readGoogleTasks,
};

export interface Contents {
  readonly format: Format;
  readonly count: number;
  /** The list for todos that name none, unless the user has chosen one. */
  readonly project?: ItemList;
  /** Can be gone through once. */
  readonly items: Iterable<Item> | AsyncIterable<Item>;
}

export async function readText(
  bytes: Buffer,
  filename: string,
  wanted: Format | undefined,
  reading: Reading,
): Promise<Contents> {
  const text = textOf(bytes, reading);
  const format = wanted ?? formatOf(text, filename);
  if (format === 'TODOQL') throw unreadable('Is no zip, as an archive of TodoQL is.');
  if (format !== 'TODO_TXT' && !text.start.trim()) throw unreadable('Is empty.');
  const items: Item[] = [];
  for await (const item of (await READERS[format]())(text, reading)) {
    reading.assertCount(items.push(item));
    await reading.pace();
  }
  const name = format === 'TODOIST' && projectOf(filename);
  return { format, count: items.length, project: name ? { name } : undefined, items: drained(items) };
}

/** Our archive, Todoist's backup or Google's Takeout. */
export async function readZip(
  entries: readonly ZipEntry[],
  wanted: Format | undefined,
  reading: Reading,
): Promise<Contents> {
  const archive = (wanted ?? 'TODOQL') === 'TODOQL' && (await openArchive(entries, reading));
  if (archive) {
    reading.assertCount(archive.count);
    return { format: 'TODOQL', ...archive };
  }
  // Takeout names its folder and file in the account's language.
  const candidates = { TODOIST: /\.csv$/i, GOOGLE_TASKS: /\.json$/i } as const;
  for (const format of (['TODOIST', 'GOOGLE_TASKS'] as const).filter((each) => each === (wanted ?? each))) {
    const items: Item[] = [];
    const others: ZipEntry[] = [];
    const named = entries.filter(({ name }) => candidates[format].test(name));
    for (const entry of named) if (!(await readEntry(entry, format, items, reading))) others.push(entry);
    if (others.length === named.length) continue;
    if (format === 'TODOIST')
      for (const { name } of others) reading.warn(quoted(name), 'It is no project of Todoist, and was passed over.');
    return { format, count: items.length, items: drained(items) };
  }
  if (entries.some(({ name }) => /^(xl\/|content\.xml$)/.test(name)))
    throw unreadable('Is a workbook. Save it as CSV.');
  throw unreadable(
    `Holds ${wanted ? `nothing in the format ${wanted}` : 'no archive of TodoQL, backup of Todoist or Google Tasks'}.`,
  );
}

/** Lets go of each item as it gives it. */
function* drained(items: Item[]): Generator<Item> {
  items.reverse();
  for (let item = items.pop(); item; item = items.pop()) yield item;
}

/** False if it is not of this format. */
async function readEntry(
  entry: ZipEntry,
  format: 'TODOIST' | 'GOOGLE_TASKS',
  items: Item[],
  outer: Reading,
): Promise<boolean> {
  const filename = entry.name.replace(/^.*\//s, '');
  const within = (location: string): string => `${quoted(filename).slice(1, -1)}, ${location}`;
  const reading: Reading = { ...outer, warn: (location, message) => outer.warn(within(location), message) };
  try {
    const text = textOf(await entry.read(), reading);
    if (format === 'TODOIST' ? !todoistHeaderOf(text) : !isGoogleTasks(text)) return false;
    const project =
      format === 'TODOIST' ? { name: projectOf(filename) ?? filename.slice(0, -'.csv'.length) } : undefined;
    if (project) reading.addList(project);
    const first = items.length;
    const own = (ref: string | null | undefined): string | undefined => (ref ? `${first} ${ref}` : undefined);
    for await (const item of (await READERS[format]())(text, reading)) {
      const placed = project && { list: project, ref: own(item.ref), parent: own(item.parent) };
      reading.assertCount(items.push({ ...item, ...placed, location: within(item.location) }));
      await reading.pace();
    }
    return true;
  } catch (error) {
    const cause = error instanceof DomainError && error.details.issues?.[0]?.message;
    throw cause ? unreadable(`${quoted(filename)}: ${cause}`) : error;
  }
}

function isGoogleTasks({ start }: FileText): boolean {
  return /^\s*\{/.test(start) && /"kind"\s*:\s*"tasks#/.test(start);
}

/** Any text is a valid todo.txt, so that comes last, and a name that promises another format rules it out. */
function formatOf(text: FileText, filename: string): Format {
  const start = text.start.trimStart().slice(0, 1000);
  if (!start) throw unreadable('Is empty.');
  if (/^BEGIN:V/i.test(start)) return 'ICALENDAR';
  if (isGoogleTasks(text)) return 'GOOGLE_TASKS';
  if (/^(\[\s*(\{|\]\s*$|$)|\{\s*("|\}\s*$|$))/.test(start)) return 'TASKWARRIOR';
  if (/^<(\?xml|!doctype|html)|^\{\\rtf/i.test(start))
    throw unreadable('Is XML, HTML or RTF, which cannot be imported.');
  if (todoistHeaderOf(text)) return 'TODOIST';
  const header = csvHeaderOf(text);
  // A todo.txt may be headed "Tasks", and have commas in its lines.
  const isLone = /^"?(title|task|name|summary)"?$/i.test(start.split('\n', 1)[0] ?? '') && !/\.txt$/i.test(filename);
  const isTable = header && header.names.length > 1 && (header.isRegular || (header.index === 0 && header.known > 1));
  if (isLone || isTable) return 'CSV';
  if (/\.(csv|tsv)$/i.test(filename) || /^sep=/i.test(start)) return 'CSV';
  // Below a stray line or two, which its reader will name.
  const [, calendar, json] = /^(?:.*\n){1,2}(?:(BEGIN:VCALENDAR)|(\[?\s*\{\s*"))/i.exec(start) ?? [];
  if (calendar || json) return calendar ? 'ICALENDAR' : 'TASKWARRIOR';
  return /\.ics$/i.test(filename) ? 'ICALENDAR' : /\.json$/i.test(filename) ? 'TASKWARRIOR' : 'TODO_TXT';
}
