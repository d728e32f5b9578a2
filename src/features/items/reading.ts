import type { DomainError } from '../../core/errors.ts';
import { invalidInput } from '../../core/errors.ts';
import type { Instant } from '../../core/values.ts';
import type { SavedFilter } from '../filters/saved-filter.ts';
import type { Item, ItemList, ItemSection } from './item.ts';

export const DATE_ORDERS = ['DAY_FIRST', 'MONTH_FIRST'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** The options and callbacks that a reader gets with its text. */
export interface Reading {
  /** The zone in which instants are converted to days, and days to instants. */
  readonly timeZone: string;
  readonly dateOrder?: DateOrder | null;
  /** True if the file's sections become sections. Otherwise they become tags. */
  readonly keepSections?: boolean;
  readonly now: Instant;
  warn(where: string, message: string): void;
  /** Adds a list that must exist even if it has no todos. */
  addList(list: ItemList): void;
  /** Adds a section that must exist even if it has no todos. With no `list`, it is where the file's todos go. */
  addSection(section: ItemSection, list?: ItemList): void;
  /** Throws if `count` is over the import's limit on todos. */
  assertCount(count: number): void;
  /** Throws if `bytes` is over the import's memory limit. */
  assertSize(bytes: number): void;
  /** Lets other requests run, and throws once the import's deadline has passed. Await it often. */
  pace(): Promise<void> | undefined;
}

/** A file's text, with LF line ends. */
export interface FileText {
  /** The start of the text: enough to tell its format and find its header. */
  readonly start: string;
  pieces(): Iterable<string>;
}

export type Reader = (text: FileText, reading: Reading) => AsyncIterable<Item>;

export interface Writing {
  readonly timeZone: string;
  readonly now: Instant;
  /** The list that is being exported, if the export is of one list. */
  readonly list?: ItemList;
  /** Only the archive has a place for these. */
  readonly savedFilters?: readonly SavedFilter[];
}

/** Writes items in one format. Each item has a `uid`, and they arrive depth-first: a todo, then all under it. */
export type Writer = (items: AsyncIterable<Item>, writing: Writing) => AsyncIterable<string>;

/** Puts an item in a section, or tags it with the section's name if the import keeps no sections. */
export function putInSection(item: Item, section: ItemSection, { keepSections }: Reading): void {
  if (!section.name) return;
  if (keepSections) item.section = section;
  else item.tags.push(section.name);
}

export function unreadable(cause: string, line?: number): DomainError {
  return invalidInput([{ path: ['file'], message: line ? `Cannot be read at line ${line}: ${cause}` : cause }]);
}

/** Quotes text from a file for use in a message, cut to 60 characters. */
export function quoted(text: string): string {
  const short = text.length > 60 ? `${text.slice(0, 60)}…` : text;
  return `"${short.toWellFormed().replace(/\p{Cc}+/gu, ' ')}"`;
}

/**
 * Yields each line with its number. While reading a very long line, it also yields empty strings, so that the caller
 * can pause.
 */
export function* linesOf(text: FileText): Generator<[line: string, number: number]> {
  let [begun, number] = ['', 1];
  for (const piece of text.pieces()) {
    const lines = piece.split('\n');
    const unfinished = lines.pop();
    if (lines.length === 0) yield ['', number];
    for (const line of lines) {
      yield [begun + line, number++];
      begun = '';
    }
    begun += unfinished;
  }
  yield [begun, number];
}

/** The text in chunks of UTF-8. */
export function* chunksOf(text: FileText): Generator<Buffer> {
  for (const piece of text.pieces()) yield Buffer.from(piece);
}
