import type { DomainError } from '../../../core/errors.ts';
import { invalidInput } from '../../../core/errors.ts';
import type { Instant } from '../../../core/values.ts';
import type { Item, ItemList } from './item.ts';

/** Those that can be written, with their files' extensions and media types. */
export const EXPORTS = {
  TODOQL: { extension: 'zip', type: 'application/zip' },
  ICALENDAR: { extension: 'ics', type: 'text/calendar; charset=utf-8' },
  CSV: { extension: 'csv', type: 'text/csv; charset=utf-8' },
  TODO_TXT: { extension: 'txt', type: 'text/plain; charset=utf-8' },
  TASKWARRIOR: { extension: 'json', type: 'application/json; charset=utf-8' },
} as const;

export type ExportFormat = keyof typeof EXPORTS;
export const FORMATS = [...(Object.keys(EXPORTS) as ExportFormat[]), 'TODOIST', 'GOOGLE_TASKS'] as const;
export type Format = (typeof FORMATS)[number];

export const DATE_ORDERS = ['DAY_FIRST', 'MONTH_FIRST'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

export function isExportFormat(format: string): format is ExportFormat {
  return Object.hasOwn(EXPORTS, format);
}

/** All that a reader knows beside its text. */
export interface Reading {
  /** For reading an instant as a day, and a day as an instant. */
  readonly timeZone: string;
  readonly dateOrder?: DateOrder | null;
  readonly now: Instant;
  warn(location: string, message: string): void;
  /** A list that is to exist even with no todos. */
  addList(list: ItemList): void;
  /** Throws if a file may not hold this many todos. */
  assertCount(count: number): void;
  /** Await it often: it lets other requests run, and throws once the time is up. */
  pace(): Promise<void> | undefined;
}

/** The text has LF line ends. */
export type Reader = (text: string, reading: Reading) => AsyncIterable<Item>;

export interface Writing {
  readonly timeZone: string;
  readonly now: Instant;
  /** The one list that is being exported, if it is one. */
  readonly list?: ItemList;
}

/** Each item has a `uid`, and comes right after its parent or the subtasks of an earlier sibling. */
export type Writer = (items: AsyncIterable<Item>, writing: Writing) => AsyncIterable<string>;

export function unreadable(cause: string, line?: number): DomainError {
  return invalidInput([{ path: ['file'], message: line ? `Cannot be read at line ${line}: ${cause}` : cause }]);
}

/** A short piece of a file, for a message. */
export function quoted(text: string): string {
  const short = text.length > 60 ? `${text.slice(0, 60)}…` : text;
  return `"${short.toWellFormed().replace(/\p{Cc}+/gu, ' ')}"`;
}

/** One at a time, since a file may have millions. */
export function* linesOf(text: string): Generator<[line: string, number: number]> {
  for (let [start, number] = [0, 1]; start < text.length; number++) {
    const found = text.indexOf('\n', start);
    const end = found < 0 ? text.length : found;
    yield [text.slice(start, end), number];
    start = end + 1;
  }
}

/** As UTF-8, in pieces that a parser gets through in a few milliseconds. */
export function* chunksOf(text: string): Generator<Buffer> {
  for (let start = 0; start < text.length; ) {
    const halfway = /[\ud800-\udbff]/.test(text.charAt(start + 16_383));
    const end = start + (halfway ? 16_385 : 16_384);
    yield Buffer.from(text.slice(start, end));
    start = end;
  }
}
