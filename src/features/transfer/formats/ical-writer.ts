import { offsetAt, toInstant } from '../../../core/calendar.ts';
import type { Instant } from '../../../core/values.ts';
import type { Writing } from './format.ts';
import type { Item } from './item.ts';
import { compact } from './times.ts';

const PRIORITIES = { HIGH: '1', MEDIUM: '5', LOW: '9', NONE: '' } as const;
const STATUSES = { PENDING: 'NEEDS-ACTION', IN_PROGRESS: 'IN-PROCESS', COMPLETED: 'COMPLETED' } as const;
const MAX_LINE_BYTES = 75;
// How far a zone's rules are written out for a todo that repeats.
const YEARS_AHEAD = 10;
const WEEK_MS = 7 * 86_400_000;

type Line = readonly [name: string, value: string | null | undefined];

/** One calendar, since most programs read no second. Where it holds several lists, each todo names its own. */
export async function* writeICalendar(items: AsyncIterable<Item>, { list, now }: Writing): AsyncGenerator<string> {
  yield textOfLines([
    ['BEGIN', 'VCALENDAR'],
    ['VERSION', '2.0'],
    ['PRODID', '-//TodoQL//TodoQL//EN'],
    ['X-WR-CALNAME', escaped(list?.name)],
    ['X-APPLE-CALENDAR-COLOR', list?.color],
  ]);
  const zones = new Map<string, Set<number>>();
  let order = 0;
  for await (const item of items) {
    const { timeZone, dueDate, recurrence } = item;
    if (timeZone && timeZone !== 'UTC' && dueDate) {
      const years = zones.get(timeZone) ?? new Set();
      for (let ahead = 0; ahead <= (recurrence ? YEARS_AHEAD : 0); ahead++)
        years.add(Number(dueDate.slice(0, 4)) + ahead);
      zones.set(timeZone, years);
    }
    yield textOfLines(todoLines(list ? { ...item, list: undefined } : item, ++order, now));
  }
  for (const [zone, years] of zones) {
    yield textOfLines([
      ['BEGIN', 'VTIMEZONE'],
      ['TZID', zone],
    ]);
    for (const year of [...years].sort((one, other) => one - other))
      yield textOfLines(observancesOf(zone, year, !years.has(year - 1)));
    yield 'END:VTIMEZONE\r\n';
  }
  yield 'END:VCALENDAR\r\n';
}

function todoLines(item: Item, order: number, now: Instant): Line[] {
  const { dueDate, dueTime, timeZone, recurrence, remindAt } = item;
  const stamp = (instant: Instant | null | undefined): string | null => (instant ? compact(instant) : null);
  const kind = !dueTime ? ';VALUE=DATE' : timeZone && timeZone !== 'UTC' ? `;TZID=${timeZone}` : '';
  const due = dueDate && compact(dueTime ? `${dueDate}T${dueTime}${timeZone === 'UTC' ? 'Z' : ''}` : dueDate);
  const alarm: Line[] = [
    ['BEGIN', 'VALARM'],
    ['ACTION', 'DISPLAY'],
    ['DESCRIPTION', 'Reminder'],
    ['TRIGGER;VALUE=DATE-TIME', stamp(remindAt)],
    ['END', 'VALARM'],
  ];
  return [
    ['BEGIN', 'VTODO'],
    ['UID', item.uid],
    ['DTSTAMP', stamp(item.updatedAt ?? now)],
    ['CREATED', stamp(item.createdAt)],
    ['LAST-MODIFIED', stamp(item.updatedAt)],
    ['SUMMARY', escaped(item.title)],
    ['DESCRIPTION', escaped(item.description)],
    ['STATUS', STATUSES[item.status ?? 'PENDING']],
    ['COMPLETED', stamp(item.completedAt)],
    ['PRIORITY', PRIORITIES[item.priority ?? 'NONE']],
    // One to a line: not every reader tells an escaped comma from one between two tags.
    ...item.tags.map((tag): Line => ['CATEGORIES', escaped(tag)]),
    // A rule counts from the start, and so needs one.
    [`DTSTART${kind}`, recurrence && due],
    [`DUE${kind}`, due],
    ['RRULE', recurrence?.rule],
    ['X-TODOQL-REPEAT-FROM', recurrence?.from === 'COMPLETION' ? recurrence.from : null],
    ['X-TODOQL-REPEAT-START', recurrence?.start === dueDate ? null : recurrence?.start],
    ['RELATED-TO;RELTYPE=PARENT', item.parent],
    ['X-APPLE-SORT-ORDER', `${order}`],
    ['X-TODOQL-LIST', escaped(item.list?.name)],
    ...item.comments.map(({ text }): Line => ['COMMENT', escaped(text)]),
    ...(remindAt ? alarm : []),
    ['END', 'VTODO'],
  ];
}

/** The changes of the clocks in one year and, if the year before is not written, how they stand at its start. */
function observancesOf(zone: string, year: number, isFirst: boolean): Line[] {
  const [start, end] = [year, year + 1].map((each) => new Date(0).setUTCFullYear(each) - 2 * 86_400_000) as [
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

/** A text can hold no control character but a tab, and a line end only as `\n`. */
function escaped(text: string | null | undefined): string | undefined {
  return text
    ?.replace(/[\\;,]/g, '\\$&')
    .replace(/\r\n?|\n/g, '\\n')
    .replace(/[^\P{Cc}\t\x80-\x9f]/gu, ' ');
}

/** Folded between characters. A line with no value is left out. */
function textOfLines(lines: readonly Line[]): string {
  let text = '';
  for (const [name, value] of lines) {
    if (!value) continue;
    const line = Buffer.from(`${name}:${value}`);
    for (let start = 0; start < line.length; ) {
      let end = Math.min(start + MAX_LINE_BYTES - (start > 0 ? 1 : 0), line.length);
      while (((line[end] ?? 0) & 0xc0) === 0x80) end--;
      text += `${start > 0 ? ' ' : ''}${line.toString('utf8', start, end)}\r\n`;
      start = end;
    }
  }
  return text;
}
