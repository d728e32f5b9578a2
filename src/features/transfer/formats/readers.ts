import { DomainError } from '../../../core/errors.ts';
import type { SavedFilter } from '../../filters/saved-filter.ts';
import { textIfAny, textOf } from '../../items/file-text.ts';
import type { Item, ItemList } from '../../items/item.ts';
import { sizeOf } from '../../items/item.ts';
import type { Reader, Reading } from '../../items/reading.ts';
import { quoted, unreadable } from '../../items/reading.ts';
import { readMarkdown } from './apps/markdown.ts';
import { readTickTick } from './apps/ticktick.ts';
import { projectOf, readTodoist, todoistHeaderOf } from './apps/todoist.ts';
import { openArchive } from './archive/archive-reader.ts';
import type { ZipEntry } from './archive/zip.ts';
import { formatOf, isGoogleTasks } from './detection.ts';
import type { Format } from './format-names.ts';
import { readCsv } from './sheets/csv-reader.ts';

// Loading some parsers blocks other requests noticeably, so each of those is loaded only when a file needs it.
const READERS: Record<Exclude<Format, 'TODOQL'>, () => Promise<Reader>> = {
  ICALENDAR: async () => (await import('../../icalendar/ical-reader.ts')).readICalendar,
  CSV: async () => readCsv,
  TODO_TXT: async () => (await import('./apps/todo-txt.ts')).readTodoTxt,
  TASKWARRIOR: async () => (await import('./apps/taskwarrior-reader.ts')).readTaskwarrior,
  TODOIST: async () => readTodoist,
  GOOGLE_TASKS: async () => (await import('./apps/google-tasks.ts')).readGoogleTasks,
  TICKTICK: async () => readTickTick,
  MARKDOWN: async () => readMarkdown,
};

export interface Contents {
  readonly format: Format;
  readonly count: number;
  /** The list for todos that name none, unless the user has chosen one. */
  readonly project?: ItemList;
  /** It can be iterated only once. */
  readonly items: Iterable<Item> | AsyncIterable<Item>;
  readonly savedFilters?: readonly SavedFilter[];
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
  const items = new HeldItems(reading);
  for await (const item of (await READERS[format]())(text, reading)) await items.add(item);
  const name = format === 'TODOIST' && projectOf(filename);
  return { format, count: items.count, project: name ? { name } : undefined, items: items.drain() };
}

/** Reads a TodoQL archive, a Todoist backup or a Google Takeout zip. */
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
  // Entries are matched by extension only, because Takeout names its folder and file in the account's language.
  const candidates = { TODOIST: /\.csv$/i, GOOGLE_TASKS: /\.json$/i } as const;
  for (const format of (['TODOIST', 'GOOGLE_TASKS'] as const).filter((each) => each === (wanted ?? each))) {
    const items = new HeldItems(reading);
    const others: ZipEntry[] = [];
    const named = entries.filter(({ name }) => candidates[format].test(name));
    for (const entry of named) if (!(await readEntry(entry, format, items, reading))) others.push(entry);
    if (others.length === named.length) continue;
    if (format === 'TODOIST')
      for (const { name } of others) reading.warn(quoted(name), 'It is no project of Todoist, and was passed over.');
    return { format, count: items.count, items: items.drain() };
  }
  if (entries.some(({ name }) => /^(xl\/|content\.xml$)/.test(name)))
    throw unreadable('Is a workbook. Save it as CSV.');
  throw unreadable(
    `Holds ${wanted ? `nothing in the format ${wanted}` : 'no archive of TodoQL, backup of Todoist or Google Tasks'}.`,
  );
}

/** Collects a file's items in memory, and checks the import's limits as each is added. */
class HeldItems {
  readonly #reading: Reading;
  readonly #items: Item[] = [];
  #size = 0;

  constructor(reading: Reading) {
    this.#reading = reading;
  }

  get count(): number {
    return this.#items.length;
  }

  async add(item: Item): Promise<void> {
    this.#size += sizeOf(item);
    this.#reading.assertSize(this.#size);
    this.#reading.assertCount(this.#items.push(item));
    await this.#reading.pace();
  }

  /** Yields each item and drops it, so that its memory can be freed. */
  *drain(): Generator<Item> {
    this.#items.reverse();
    for (let item = this.#items.pop(); item; item = this.#items.pop()) yield item;
  }
}

/** Reads one file of a zip into `items`. Returns false if the file is not in this format. */
async function readEntry(
  entry: ZipEntry,
  format: 'TODOIST' | 'GOOGLE_TASKS',
  items: HeldItems,
  outer: Reading,
): Promise<boolean> {
  const filename = entry.name.replace(/^.*\//s, '');
  const within = (where: string): string => `${quoted(filename).slice(1, -1)}, ${where}`;
  const project = format === 'TODOIST' ? { name: projectOf(filename) ?? filename.slice(0, -'.csv'.length) } : undefined;
  const reading: Reading = {
    ...outer,
    warn: (where, message) => outer.warn(within(where), message),
    addSection: (section) => outer.addSection(section, project),
  };
  try {
    const bytes = await entry.read();
    // Warnings are suppressed until the file's format is confirmed, because Takeout holds other products' files too.
    const sample = textIfAny(bytes, { ...reading, warn: () => {} });
    if (!sample || (format === 'TODOIST' ? !todoistHeaderOf(sample) : !isGoogleTasks(sample))) return false;
    const text = textOf(bytes, reading);
    if (project) reading.addList(project);
    const first = items.count;
    const own = (ref: string | null | undefined): string | undefined => (ref ? `${first} ${ref}` : undefined);
    for await (const item of (await READERS[format]())(text, reading)) {
      const placed = project && { list: project, ref: own(item.ref), parent: own(item.parent) };
      await items.add({ ...item, ...placed, where: within(item.where) });
    }
    return true;
  } catch (error) {
    const cause = error instanceof DomainError && error.details.issues?.[0]?.message;
    throw cause ? unreadable(`${quoted(filename)}: ${cause}`) : error;
  }
}
