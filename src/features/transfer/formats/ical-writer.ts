import type { Instant } from '../../../core/values.ts';
import type { Writing } from './format.ts';
import type { Line } from './ical-lines.ts';
import { CALENDAR_HEAD, escaped, textOfLines } from './ical-lines.ts';
import { writeZone, yearsOf } from './ical-zones.ts';
import type { Item, ItemDue } from './item.ts';
import { compact, stamp } from './times.ts';

const PRIORITIES = { HIGH: '1', MEDIUM: '5', LOW: '9', NONE: '' } as const;
const STATUSES = { PENDING: 'NEEDS-ACTION', IN_PROGRESS: 'IN-PROCESS', COMPLETED: 'COMPLETED' } as const;

/** What a VTODO says of a todo in words that every app knows. */
export interface Wording
  extends ItemDue,
    Pick<Item, 'uid' | 'title' | 'description' | 'status' | 'completedAt' | 'priority' | 'remindAt' | 'parent'> {
  readonly rule?: string | null;
}

/** The lines for each of its fields. */
export const FIELD_LINES = {
  uid: ({ uid }) => [['UID', escaped(uid)]],
  title: ({ title }) => [['SUMMARY', escaped(title)]],
  description: ({ description }) => [['DESCRIPTION', escaped(description)]],
  status: ({ status, completedAt }) => [
    ['STATUS', STATUSES[status ?? 'PENDING']],
    ['COMPLETED', stamp(completedAt)],
  ],
  priority: ({ priority }) => [['PRIORITY', PRIORITIES[priority ?? 'NONE']]],
  // A rule counts from the start, and so needs one.
  start: (todo) => (todo.rule ? [timeLine('DTSTART', todo)] : []),
  due: (todo) => [timeLine('DUE', todo)],
  rule: ({ rule }) => [['RRULE', rule]],
  parent: ({ parent }) => [['RELATED-TO;RELTYPE=PARENT', escaped(parent)]],
  alarm: ({ remindAt }) =>
    remindAt
      ? [
          ['BEGIN', 'VALARM'],
          ['ACTION', 'DISPLAY'],
          ['DESCRIPTION', 'Reminder'],
          triggerLine(remindAt),
          ['END', 'VALARM'],
        ]
      : [],
} satisfies Record<string, (todo: Wording) => Line[]>;

export function timeLine(name: string, { dueDate, dueTime, timeZone }: ItemDue): Line {
  const kind = !dueTime ? ';VALUE=DATE' : timeZone && timeZone !== 'UTC' ? `;TZID=${timeZone}` : '';
  return [name + kind, dueDate && compact(dueTime ? `${dueDate}T${dueTime}${timeZone === 'UTC' ? 'Z' : ''}` : dueDate)];
}

/** todoman can read no second. */
export function tagsLine(tags: readonly string[]): Line {
  return ['CATEGORIES', tags.map(escaped).join()];
}

export function triggerLine(at: Instant): Line {
  return ['TRIGGER;VALUE=DATE-TIME', stamp(at)];
}

/** A VTODO, with `more` lines before its alarm. */
export function todoLines(todo: Wording, more: readonly Line[]): Line[] {
  const { alarm, ...fields } = FIELD_LINES;
  const lines = Object.values(fields).flatMap((linesOf): Line[] => linesOf(todo));
  return [['BEGIN', 'VTODO'], ...lines, ...more, ...alarm(todo), ['END', 'VTODO']];
}

/** One calendar, since most programs read no second. Where it holds several lists, each todo names its own. */
export async function* writeICalendar(items: AsyncIterable<Item>, { list, now }: Writing): AsyncGenerator<string> {
  yield textOfLines([...CALENDAR_HEAD, ['X-WR-CALNAME', escaped(list?.name)], ['X-APPLE-CALENDAR-COLOR', list?.color]]);
  const zones = new Map<string, Set<number>>();
  let order = 0;
  for await (const item of items) {
    const { timeZone, recurrence } = item;
    for (const year of yearsOf(item, Boolean(recurrence)))
      zones.set(`${timeZone}`, (zones.get(`${timeZone}`) ?? new Set<number>()).add(year));
    const more = linesOfExport(list ? { ...item, list: undefined } : item, ++order, now);
    yield textOfLines(todoLines({ ...item, rule: recurrence?.rule }, more));
  }
  for (const [zone, years] of zones) yield* writeZone(zone, years);
  yield 'END:VCALENDAR\r\n';
}

function linesOfExport(item: Item, order: number, now: Instant): Line[] {
  const { recurrence } = item;
  return [
    ['DTSTAMP', stamp(item.updatedAt ?? now)],
    ['CREATED', stamp(item.createdAt)],
    ['LAST-MODIFIED', stamp(item.updatedAt)],
    // Not every reader tells an escaped comma from one between two tags.
    ...(/[,\\]/.test(item.tags.join('')) ? item.tags.map((tag) => tagsLine([tag])) : [tagsLine(item.tags)]),
    ['X-TODOQL-REPEAT-FROM', recurrence?.from === 'COMPLETION' ? recurrence.from : null],
    ['X-TODOQL-REPEAT-START', recurrence?.start === item.dueDate ? null : recurrence?.start],
    ['X-APPLE-SORT-ORDER', `${order}`],
    ['X-TODOQL-LIST', escaped(item.list?.name)],
    ...item.comments.map(({ text }): Line => ['COMMENT', escaped(text)]),
  ];
}
