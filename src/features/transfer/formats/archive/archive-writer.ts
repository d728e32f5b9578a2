import { type PassThrough, Readable } from 'node:stream';
import { ZipFile } from 'yazl';
import type { Item, ItemFile, ItemList } from '../../../items/item.ts';
import type { Writing } from '../../../items/reading.ts';
import type { archivedSectionInput, manifestInput, Written } from './archive.ts';
import { ARCHIVE_VERSION, archivedTodoInput, MANIFEST, SECTIONS, TODOS } from './archive.ts';

const FIELDS = archivedTodoInput.keyof().exclude(['comments']).options;

/**
 * Streams a TodoQL archive. The manifest is written last, because it holds the number of todos. That does not slow a
 * reader, which finds entries by the index at the end of the zip.
 */
export function writeArchive(
  items: AsyncIterable<Item>,
  lists: readonly ItemList[],
  { now, savedFilters = [] }: Writing,
): Readable {
  const zip = new ZipFile();
  const output = zip.outputStream as PassThrough;
  const add = (name: string, content: () => AsyncIterable<string | Buffer>, compress: boolean): void =>
    zip.addReadStreamLazy(name, { compress, mtime: new Date(now) }, (give) => {
      const stream = Readable.from(content(), { objectMode: false }).on('error', (error) => output.destroy(error));
      give(null, stream);
    });
  zip.on('error', (error) => output.destroy(error));

  const sections = lists.reduce((count, list) => count + (list.sections?.length ?? 0), 0);
  let files = 0;
  const entryFor = (file: ItemFile): string => {
    // Filenames are user input, so the entry's name takes only the extension, and only if it is short and alphanumeric.
    const name = `attachments/${++files}${/\.[a-z\d]{1,5}$/i.exec(file.filename)?.[0] ?? ''}`;
    add(
      name,
      async function* () {
        yield await file.read();
      },
      false,
    );
    return name;
  };
  async function* lines(): AsyncGenerator<string> {
    let todos = 0;
    for await (const item of items) {
      todos++;
      yield* inPieces(lineOf(item, entryFor), item.comments);
    }
    const manifest: Written<typeof manifestInput> = {
      format: 'todoql-archive',
      version: ARCHIVE_VERSION,
      exportedAt: now,
      todos,
      sections,
      lists: lists.map(({ uid, name, color, archived, createdAt, updatedAt }) => ({
        id: uid,
        name,
        color,
        archived,
        createdAt,
        updatedAt,
      })),
      savedFilters,
    };
    zip.addBuffer(Buffer.from(`${JSON.stringify(manifest, null, 2)}\n`), MANIFEST, { mtime: new Date(now) });
    zip.end();
  }
  if (sections > 0) add(SECTIONS, () => sectionLines(lists), true);
  add(TODOS, lines, true);
  return output;
}

async function* sectionLines(lists: readonly ItemList[]): AsyncGenerator<string> {
  for (const { uid: listId, sections = [] } of lists) {
    const lines = sections.map(({ uid, name }): Written<typeof archivedSectionInput> => ({ id: uid, listId, name }));
    yield lines.map((line) => `${JSON.stringify(line)}\n`).join('');
  }
}

type Line = Omit<Partial<Written<typeof archivedTodoInput>>, 'comments'>;

/**
 * Yields a todo's JSON line in pieces. Its comments can take 40 MB, so they are yielded one at a time to let other
 * requests run in between.
 */
function* inPieces(todo: Line, comments: Item['comments']): Generator<string> {
  let piece = `${JSON.stringify(todo).slice(0, -1)},"comments":[`;
  for (const [index, { foreign, ...comment }] of comments.entries()) {
    yield piece;
    piece = `${index > 0 ? ',' : ''}${JSON.stringify({ ...comment, mine: !foreign })}`;
  }
  yield `${piece}]}\n`;
}

function lineOf(item: Item, entryFor: (file: ItemFile) => string): Line {
  const { kept } = item;
  const values: Line = {
    ...item,
    ...kept,
    id: item.uid,
    listId: item.list?.uid ?? null,
    sectionId: item.section?.uid ?? null,
    parentId: item.parent,
    assignedToMe: kept?.assigned,
    attachments: kept?.files.map((file) => ({
      entry: entryFor(file),
      filename: file.filename,
      createdAt: file.createdAt,
    })),
  };
  return Object.fromEntries(FIELDS.map((field) => [field, values[field]]));
}
