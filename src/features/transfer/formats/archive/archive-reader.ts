import type { z } from 'zod';
import { startOf } from '../../../../core/repeats/repeat.ts';
import { MAX_FILE_BYTES } from '../../../attachments/attachment.ts';
import type { SavedFilter } from '../../../filters/saved-filter.ts';
import { startDateOf } from '../../../icalendar/ical-starts.ts';
import type { Item, ItemFile, ItemList, ItemSection } from '../../../items/item.ts';
import { newItem } from '../../../items/item.ts';
import type { Found } from '../../../items/json.ts';
import { jsonValues } from '../../../items/json.ts';
import type { Reading } from '../../../items/reading.ts';
import { quoted, unreadable } from '../../../items/reading.ts';
import {
  ARCHIVE_VERSION,
  archivedSectionInput,
  archivedTodoInput,
  MANIFEST,
  manifestInput,
  SECTIONS,
  TODOS,
  versionInput,
} from './archive.ts';
import type { ZipEntry } from './zip.ts';

export interface Archive {
  /** How many todos it holds. */
  readonly count: number;
  /** The items are read one at a time, and never all held at once. */
  readonly items: AsyncIterable<Item>;
  readonly savedFilters: readonly SavedFilter[];
}

/** What a todo's line can refer to. Lists and sections are by their ids. */
interface Index {
  readonly lists: ReadonlyMap<string, ItemList>;
  readonly sections: ReadonlyMap<string, { readonly section: ItemSection; readonly list: ItemList }>;
  entryNamed(name: string): ZipEntry;
}

/**
 * Returns undefined if the zip is not a TodoQL archive. The files may be inside a folder, because a user may have
 * unpacked the archive and zipped it again.
 */
export async function openArchive(entries: readonly ZipEntry[], reading: Reading): Promise<Archive | undefined> {
  const manifestEntry = entries.find(({ name }) => name === MANIFEST || name.endsWith(`/${MANIFEST}`));
  if (!manifestEntry) return undefined;
  const folder = manifestEntry.name.slice(0, -MANIFEST.length);
  const byName = new Map(entries.map((entry) => [entry.name, entry]));
  const entryNamed = (name: string): ZipEntry => {
    const entry = byName.get(folder + name);
    if (!entry) throw unreadable(`The archive lacks ${quoted(name)}.`);
    return entry;
  };

  let document: unknown;
  for await (const { value } of jsonValues(manifestEntry.chunks(), ['$'], reading)) document = value;
  const { version } = checked(versionInput, document, MANIFEST, 1);
  if (version > ARCHIVE_VERSION) throw unreadable(`The archive has version ${version}. Import it with a newer TodoQL.`);
  const manifest = checked(manifestInput, document, MANIFEST, 1);
  const lists = new Map(manifest.lists.map(({ id, ...list }) => [id, { uid: id, ...list }]));
  for (const list of lists.values()) reading.addList(list);

  /** Yields the lines of an entry, and throws unless there are as many as the manifest says. */
  async function* linesOf(name: string, what: 'todos' | 'sections'): AsyncGenerator<Found> {
    let count = 0;
    for await (const found of jsonValues(entryNamed(name).chunks(), ['$'], reading)) {
      if (++count > manifest[what]) break;
      yield found;
    }
    if (count !== manifest[what])
      throw unreadable(`${name} does not hold the ${manifest[what]} ${what} that ${MANIFEST} counts.`);
  }
  const sections = manifest.sections > 0 ? await sectionsOf(linesOf(SECTIONS, 'sections'), lists, reading) : new Map();
  async function* items(): AsyncGenerator<Item> {
    for await (const { value, line } of linesOf(TODOS, 'todos'))
      yield itemOf(checked(archivedTodoInput, value, TODOS, line), line, { lists, sections, entryNamed });
  }
  return { count: manifest.todos, items: items(), savedFilters: manifest.savedFilters };
}

async function sectionsOf(
  lines: AsyncIterable<Found>,
  lists: Index['lists'],
  reading: Reading,
): Promise<Index['sections']> {
  const sections = new Map<string, { section: ItemSection; list: ItemList }>();
  for await (const { value, line } of lines) {
    const { id, listId, name } = checked(archivedSectionInput, value, SECTIONS, line);
    const [section, list] = [{ uid: id, name }, lists.get(listId)];
    if (!list) throw unreadable(`${SECTIONS}: ${MANIFEST} has no list ${listId}.`, line);
    if (sections.has(id)) throw unreadable(`${SECTIONS} has the section ${id} twice.`, line);
    reading.addSection(section, list);
    sections.set(id, { section, list });
  }
  return sections;
}

function checked<Value>(schema: z.ZodType<Value>, value: unknown, name: string, line: number): Value {
  const { data, error } = schema.safeParse(value);
  if (!error) return data;
  throw unreadable(`${[name, ...(error.issues[0]?.path ?? [])].join(', ')}: ${error.issues[0]?.message}`, line);
}

/**
 * An archive from before todos had start dates has no such field. A repeat from a calendar then starts as its `lead`
 * says, as after an upgrade. If an app has put a text, CalDAV reads the start from that.
 */
function startIn(todo: z.output<typeof archivedTodoInput>): Item['startDate'] {
  if (todo.startDate !== undefined || todo.calendar) return todo.startDate;
  return startDateOf(startOf(todo, todo.recurrence?.lead), todo);
}

function itemOf(todo: z.output<typeof archivedTodoInput>, line: number, { lists, sections, entryNamed }: Index): Item {
  const { id, listId, sectionId, parentId, comments, attachments, assignedToMe, nextOccurrenceId, ...rest } = todo;
  const { serial, deletedAt, trashedWithParent, handover, untouched, calendar, ...content } = rest;
  const list = listId === null ? undefined : lists.get(listId);
  if (listId && !list) throw unreadable(`${MANIFEST} has no list ${listId}.`, line);
  const found = sectionId ? sections.get(sectionId) : undefined;
  if (sectionId && (!list || found?.list !== list))
    throw unreadable(`${TODOS}: the todo’s list has no section ${sectionId}.`, line);
  const files = attachments.map(({ entry: name, ...file }): ItemFile => {
    const entry = entryNamed(name);
    if (entry.size > MAX_FILE_BYTES) throw unreadable(`${quoted(name)} is larger than an attachment can be.`, line);
    return { ...file, read: entry.read };
  });
  return {
    ...newItem(`line ${line}`),
    ...content,
    startDate: startIn(todo),
    uid: id,
    parent: parentId,
    list,
    section: found?.section,
    comments: comments.map(({ mine, ...comment }) => ({ ...comment, foreign: !mine })),
    kept: {
      serial,
      deletedAt,
      trashedWithParent,
      handover,
      untouched,
      files,
      calendar,
      assigned: assignedToMe,
      nextOccurrenceId,
    },
  };
}
