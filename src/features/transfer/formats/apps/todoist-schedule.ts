import { LRUCache } from 'lru-cache';
import { dayAt, timeZoneInput, toInstant } from '../../../../core/calendar.ts';
import type { Instant } from '../../../../core/values.ts';
import type { Item, ItemDue } from '../../../items/item.ts';
import { take } from '../../../items/item.ts';
import type { Reading } from '../../../items/reading.ts';
import { dueFor, instantFor, readMinutesBefore } from '../../../items/times.ts';
import { DateOrderFinder, readSheetDate } from '../sheets/sheet-dates.ts';
import type { Words } from './todoist-dates.ts';
import { languageOf, readWords } from './todoist-dates.ts';

// Etc/GMT zones exist only for whole hours. Each zone here has its offset all year, with no daylight saving time.
const ODD_OFFSETS: Readonly<Record<string, string>> = {
  '+3:30': 'Asia/Tehran',
  '+4:30': 'Asia/Kabul',
  '+5:30': 'Asia/Kolkata',
  '+5:45': 'Asia/Kathmandu',
  '+6:30': 'Asia/Yangon',
  '+9:30': 'Australia/Darwin',
};
const DATE_COLUMNS = ['date', 'deadline', 'reminderdate'] as const;

type DateColumn = (typeof DATE_COLUMNS)[number];
/** A row's text in the column with this key. */
export type Cell = (key: string) => string;

/** Reads the due dates and reminders of one file of Todoist. */
export class TodoistSchedule {
  readonly #reading: Reading;
  readonly #finder = new DateOrderFinder();
  // Caches parsed dates, because a project uses the same few many times, and parsing one takes a millisecond.
  readonly #known = new LRUCache<string, Words>({ max: 1000 });
  #readSheetDate: ((cell: string) => ItemDue | undefined) | undefined;

  constructor(reading: Reading) {
    this.#reading = reading;
  }

  /**
   * Call this for every row before reading any date. If the file was saved by a spreadsheet, its numeric dates show
   * whether the day or the month comes first.
   */
  note(cell: Cell, line: number): void {
    for (const column of DATE_COLUMNS)
      if (isFromSheet(cell, column)) this.#finder.note(cell(column), line, readSheetDate(cell(column), 'UTC'));
  }

  async addDue(item: Item, cell: Cell): Promise<void> {
    const { recurrence, ...due } = (await this.#read(item, 'due date', cell, cell('date') ? 'date' : 'deadline')) ?? {};
    Object.assign(item, due, { recurrence });
  }

  /** Adds a reminder row to its task. A todo has only one reminder, so further ones go into a comment. */
  async addReminder(task: Item, cell: Cell): Promise<void> {
    const [kind, offset] = [cell('remindertype').toLowerCase(), cell('reminderoffset')];
    const text =
      kind === 'relative' ? `${offset} minutes before` : cell('reminderdate') || `${kind} ${cell('content')}`;
    if (task.remindAt) task.extras.push(['Reminder', text]);
    else if (kind === 'relative' || !cell('reminderdate')) {
      task.remindAt = take(task, 'reminder', text, () => this.#minutesBefore(task, offset));
      if (task.remindAt) task.remindBefore = readMinutesBefore(offset);
    } else {
      const at = await this.#read(task, 'reminder', cell, 'reminderdate');
      task.remindAt = at && instantFor(at, task.timeZone ?? this.#reading.timeZone);
      if (at?.recurrence) task.extras.push(['Reminder', text]);
    }
  }

  #minutesBefore(task: Item, minutes: string): Instant | null {
    const due = task.dueTime && /^\d{1,7}(\.0+)?$/.test(minutes) && instantFor(task, this.#reading.timeZone);
    return due ? toInstant(Date.parse(due) - Number(minutes) * 60_000) : null;
  }

  async #read(item: Item, what: string, cell: Cell, column: DateColumn): Promise<Words | undefined> {
    const { now, timeZone, warn } = this.#reading;
    const zone = zoneOf(cell('timezone'));
    const today = dayAt(now, zone ?? timeZone);
    const language = await languageOf(cell(`${column}lang`));
    this.#readSheetDate ??= this.#finder.settle(this.#reading);
    const readSheet = this.#readSheetDate;
    const words = take<Words>(item, what, cell(column), (text) => {
      const key = `${language.code} ${today} ${text}`;
      const inWords = (): Words | undefined =>
        this.#known.get(key) ?? this.#known.set(key, readWords(text, language, today)).get(key);
      return isFromSheet(cell, column) ? (readSheet(text) ?? inWords()) : (inWords() ?? readSheet(text));
    });
    if (!words) return undefined;
    const { guess, instant, ...due } = words;
    if (guess) warn(item.where, guess);
    if (instant) return dueFor(instant, zone ?? timeZone);
    return due.dueTime ? { timeZone: take(item, 'time zone', cell('timezone'), () => zone), ...due } : due;
  }
}

/**
 * Whether the cell is a numeric date that a spreadsheet may have written. In languages other than English, only dates
 * with slashes count: a date such as 04.03.2027 is taken as typed by the user, with the day first.
 */
function isFromSheet(cell: Cell, column: DateColumn): boolean {
  const [, separator] = /^\d\d?([-/.])\d\d?\1\d\d/.exec(cell(column)) ?? [];
  return separator === '/' || (separator !== undefined && /^(en|$)/i.test(cell(`${column}lang`)));
}

/** Returns the IANA zone for `text`, which is an IANA name or an offset such as `GMT -3:00`. */
function zoneOf(text: string): string | undefined {
  const [, sign, hours, minutes = '00'] = /^(?:GMT|UTC) ?([+-])0?(\d\d?)(?::(\d\d))?$/.exec(text) ?? [];
  if (!sign) return text && text.length < 100 ? timeZoneInput.safeParse(text).data : undefined;
  if (minutes !== '00') return ODD_OFFSETS[`${sign}${hours}:${minutes}`];
  // Etc/GMT names have the opposite sign: UTC+3 is `Etc/GMT-3`.
  return timeZoneInput.safeParse(`Etc/GMT${sign === '+' ? '-' : '+'}${hours}`).data;
}
