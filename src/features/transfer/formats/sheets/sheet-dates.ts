import { addDays, clockTimeInput } from '../../../../core/calendar.ts';
import type { ItemDue } from '../../../items/item.ts';
import type { DateOrder, Reading } from '../../../items/reading.ts';
import { quoted, unreadable } from '../../../items/reading.ts';
import { dueFor, readDay, readInstant } from '../../../items/times.ts';

// Dates as spreadsheets write them.

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i;
const CLOCK = /(?:,? (?:at )?|T)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?(?:([ap])\.?m\.?)?$/i;
// A range such as 09:00-10:00, which must not be read as an offset.
const RANGE = / \d\d?:\d\d ?- ?\d\d?:\d\d$/;
const YEAR_FIRST = /^(\d{4})(?:[-/.年] ?(\d{1,2})[-/.月] ?(\d{1,2})[.日]?|(\d\d)(\d\d))$/;
const YEAR_LAST = /^(\d{1,2})[-/.] ?(\d{1,2})[-/.] ?(\d{4}|\d\d)\.?$/;
const DAY_AND_NAME = /^(\d{1,2})(?:st|nd|rd|th|\.)?[- /]?([a-z]{3,9})\.?,?[- /]?(\d{4}|\d\d)$/i;
const NAME_AND_DAY = /^([a-z]{3,9})\.? (\d{1,2})(?:st|nd|rd|th)?,? (\d{4})$/i;
// A serial date (days since 1899-12-30), which a cell shows when it loses its date format. Matches 1954 to 2119.
const SERIAL = /^([2-7]\d{4})(?:[.,](\d+))?$/;

/** A cell's date and time when read day first and month first. An order that gives no valid date has no value. */
export type Readings = Partial<Record<DateOrder, ItemDue>>;

export function readSheetDate(cell: string, timeZone: string): Readings {
  if (cell.length > 100) return {};
  const text = cell.replace(/\s+/g, ' ');
  const either = (due: ItemDue | undefined): Readings => (due ? { DAY_FIRST: due, MONTH_FIRST: due } : {});
  const instant = /\d:\d\d.*(Z|[+-]\d\d(:?\d\d)?|UTC|GMT)$/i.test(text) && !RANGE.test(text) && readInstant(text);
  if (instant) return either(dueFor(instant, timeZone));
  const [, serial, fraction] = SERIAL.exec(text) ?? [];
  if (serial) {
    const seconds = Math.min(Math.round(Number(`0.${fraction ?? 0}`) * 86_400), 86_399);
    const dueTime = seconds > 0 ? new Date(seconds * 1000).toISOString().slice(11, 19) : null;
    return either({ dueDate: addDays('1899-12-30', Number(serial)), dueTime });
  }

  const [clock = '', hours, minutes, seconds = '00', half] = CLOCK.exec(text) ?? [];
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : hours;
  const time = clock ? clockTimeInput.safeParse(`${hour}:${minutes}:${seconds}`).data : null;
  if (time === undefined) return {};
  const on = (year = '', month: string | number = '', day = ''): ItemDue | undefined => {
    // Two-digit years from 70 mean 19xx. Spreadsheets switch at 30, but todos are seldom due before 1970.
    const century = year.length > 2 ? '' : Number(year) < 70 ? '20' : '19';
    const dueDate = readDay(`${century}${year}-${`${month}`.padStart(2, '0')}-${day.padStart(2, '0')}`);
    return dueDate ? { dueDate, dueTime: time } : undefined;
  };
  const monthOf = (name = ''): number => MONTHS.indexOf(name.slice(0, 3).toLowerCase()) + 1;
  const date = text.slice(0, text.length - clock.length).replace(WEEKDAY, '');

  const [, first, second, year] = YEAR_LAST.exec(date) ?? [];
  if (year) return { DAY_FIRST: on(year, second, first), MONTH_FIRST: on(year, first, second) };
  const [iso, named, american] = [YEAR_FIRST.exec(date), DAY_AND_NAME.exec(date), NAME_AND_DAY.exec(date)];
  if (iso) return either(on(iso[1], iso[2] ?? iso[4], iso[3] ?? iso[5]));
  if (named) return either(on(named[3], monthOf(named[2]), named[1]));
  return either(american ? on(american[3], monthOf(american[1]), american[2]) : undefined);
}

/**
 * Decides from all of a file's dates whether the day or the month comes first. It never guesses: if a date stays
 * ambiguous and no `dateOrder` is given, `settle` throws. If only optional dates are ambiguous, they are not read.
 */
export class DateOrderFinder {
  readonly #proven = new Set<DateOrder>();
  /** The orders that optional dates prove. */
  readonly #hinted = new Set<DateOrder>();
  #open: { text: string; line: number; isOptional: boolean } | undefined;

  note(text: string, line: number, { DAY_FIRST, MONTH_FIRST }: Readings, isOptional = false): void {
    if (DAY_FIRST && MONTH_FIRST) {
      const isFirst = !this.#open || (this.#open.isOptional && !isOptional);
      if (isFirst && DAY_FIRST.dueDate !== MONTH_FIRST.dueDate) this.#open = { text, line, isOptional };
    } else if (DAY_FIRST ?? MONTH_FIRST) {
      (isOptional ? this.#hinted : this.#proven).add(DAY_FIRST ? 'DAY_FIRST' : 'MONTH_FIRST');
    }
  }

  /** Decides the order, and returns a function that reads a date in that order. */
  settle(reading: Reading): (cell: string) => ItemDue | undefined {
    const order = this.#order(reading);
    return (cell) => {
      const readings = readSheetDate(cell, reading.timeZone);
      const { DAY_FIRST, MONTH_FIRST } = readings;
      if (order) return readings[order] ?? DAY_FIRST ?? MONTH_FIRST;
      return DAY_FIRST && MONTH_FIRST && DAY_FIRST.dueDate !== MONTH_FIRST.dueDate
        ? undefined
        : (DAY_FIRST ?? MONTH_FIRST);
    };
  }

  #order({ dateOrder, warn }: Reading): DateOrder | undefined {
    if (new Set([...this.#proven, ...this.#hinted]).size > 1)
      warn('the file', 'Some of its dates have the day first, and some the month.');
    if (!this.#open) return 'DAY_FIRST';
    const { text, line, isOptional } = this.#open;
    // Optional dates never change how the other dates are read. They only settle an order that nothing else does.
    const evidence = this.#proven.size > 0 || (dateOrder && !isOptional) ? this.#proven : this.#hinted;
    const [proven] = evidence.size === 1 ? evidence : [];
    if (proven && dateOrder && proven !== dateOrder)
      warn(`line ${line}`, `Other dates in the file are ${proven}, so ${quoted(text)} was read that way too.`);
    const order = proven ?? dateOrder;
    if (order) return order;
    const message = `${quoted(text)} could have the day or the month first. Give dateOrder (--date-order).`;
    if (!isOptional) throw unreadable(message, line);
    warn(`line ${line}`, message);
    return undefined;
  }
}
