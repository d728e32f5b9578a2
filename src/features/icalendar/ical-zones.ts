import { LRUCache } from 'lru-cache';
import { offsetAt, toInstant } from '../../core/calendar.ts';
import type { Day } from '../../core/values.ts';
import { DAY_MS } from '../../core/values.ts';
import type { ItemDue } from '../items/item.ts';
import { compact } from '../items/times.ts';
import type { Line } from './ical-lines.ts';
import { textOfLines } from './ical-lines.ts';

// For a todo that repeats, the VTIMEZONE covers this many more years.
const YEARS_AHEAD = 10;
const WEEK_MS = 7 * DAY_MS;
// Caches the text for each zone and year. It takes a millisecond to compute, and CalDAV writes it with every todo.
const WRITTEN = new LRUCache<string, string>({ max: 2000 });

/** The years that a todo's VTIMEZONE must cover, in order. `start` is the day of a DTSTART that it must cover too. */
export function yearsOf({ dueDate, timeZone }: ItemDue, repeats: boolean, start?: Day | null): number[] {
  if (!dueDate || !timeZone || timeZone === 'UTC') return [];
  const [first, due] = [Number((start ?? dueDate).slice(0, 4)), Number(dueDate.slice(0, 4))];
  const years = Array.from({ length: 1 + (repeats ? YEARS_AHEAD : 0) }, (_, ahead) => due + ahead);
  return first < due ? [first, ...years] : years;
}

/** Yields the text of a VTIMEZONE in pieces, one for each year. */
export function* writeZone(zone: string, years: ReadonlySet<number>): Generator<string> {
  yield textOfLines([
    ['BEGIN', 'VTIMEZONE'],
    ['TZID', zone],
  ]);
  for (const year of [...years].sort((one, other) => one - other)) {
    const isFirst = !years.has(year - 1);
    const key = `${zone} ${year} ${isFirst}`;
    const text = WRITTEN.get(key) ?? textOfLines(observancesOf(zone, year, isFirst));
    WRITTEN.set(key, text);
    yield text;
  }
  yield 'END:VTIMEZONE\r\n';
}

/** The zone's changes of offset in one year. If `isFirst`, also its offset at the start of that year. */
function observancesOf(zone: string, year: number, isFirst: boolean): Line[] {
  const [start, end] = [year, year + 1].map((each) => new Date(0).setUTCFullYear(each) - 2 * DAY_MS) as [
    number,
    number,
  ];
  const observance = (at: number, from: number, to: number): Line[] => {
    const name = to > from ? 'DAYLIGHT' : 'STANDARD';
    const text = (ms: number): string =>
      `${ms < 0 ? '-' : '+'}${compact(new Date(Math.abs(ms)).toISOString().slice(11, ms % 60_000 ? 19 : 16))}`;
    const begins = compact(toInstant(at + from) ?? '0001-01-01T00:00:00Z').slice(0, -1);
    return [
      ['BEGIN', name],
      ['DTSTART', begins],
      ['TZOFFSETFROM', text(from)],
      ['TZOFFSETTO', text(to)],
      ['END', name],
    ];
  };
  let offset = offsetAt(start, zone);
  const lines = isFirst ? observance(start, offset, offset) : [];
  for (let week = start; week < end; week += WEEK_MS) {
    let [low, high] = [week, Math.min(week + WEEK_MS, end)];
    const next = offsetAt(high, zone);
    if (next === offset) continue;
    while (high - low > 1000) {
      const middle = low + Math.floor((high - low) / 2000) * 1000;
      [low, high] = offsetAt(middle, zone) === offset ? [middle, high] : [low, middle];
    }
    lines.push(...observance(high, offset, next));
    offset = next;
  }
  return lines;
}

export function changesClocksIn(zone: string, year: number): boolean {
  const [winter, summer] = [0, 6].map((month) => offsetAt(new Date(0).setUTCFullYear(year, month), zone));
  return winter !== summer;
}
