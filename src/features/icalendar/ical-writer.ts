import { addDays } from '../../core/calendar.ts';
import type { Recurrence } from '../../core/repeats/repeat.ts';
import type { Instant } from '../../core/values.ts';
import type { Item, ItemDue } from '../items/item.ts';
import type { Writing } from '../items/reading.ts';
import { compact, stamp } from '../items/times.ts';
import type { Line } from './ical-lines.ts';
import { CALENDAR_HEAD, escaped, textOfLines } from './ical-lines.ts';
import { withUntilFor } from './ical-rules.ts';
import type { Scheduled } from './ical-starts.ts';
import { daysAhead, writtenStart } from './ical-starts.ts';
import { durationOfReminder } from './ical-times.ts';
import { writeZone, yearsOf } from './ical-zones.ts';

const PRIORITIES = { HIGH: '1', MEDIUM: '5', LOW: '9', NONE: '' } as const;
const STATUSES = { PENDING: 'NEEDS-ACTION', IN_PROGRESS: 'IN-PROCESS', COMPLETED: 'COMPLETED' } as const;

// Limits on the VTIMEZONEs that CalDAV apps have sent, since an export keeps them in memory until the end of the file.
const MAX_APP_ZONES = 100;
const MAX_APP_ZONE_LENGTH = 100_000;

/** The fields of a todo that standard VTODO properties can express. */
export interface VtodoFields
  extends Scheduled,
    Pick<Recurrence, 'excluded'>,
    Pick<
      Item,
      'uid' | 'title' | 'description' | 'status' | 'completedAt' | 'priority' | 'remindAt' | 'remindBefore' | 'parent'
    > {}

/** Writes the lines for each field of a todo. */
export const FIELD_LINES = {
  uid: ({ uid }) => [['UID', escaped(uid)]],
  title: ({ title }) => [['SUMMARY', escaped(title)]],
  description: ({ description }) => [['DESCRIPTION', escaped(description)]],
  status: ({ status, completedAt }) => [
    ['STATUS', STATUSES[status ?? 'PENDING']],
    ['COMPLETED', stamp(completedAt)],
  ],
  priority: ({ priority }) => [['PRIORITY', PRIORITIES[priority ?? 'NONE']]],
  start(todo) {
    const { start, notes } = writtenStart(todo);
    return start ? [timeLine('DTSTART', start), ...notes] : [];
  },
  due: (todo) => [timeLine('DUE', todo)],
  rule(todo) {
    const { start, rule } = writtenStart(todo);
    return start ? ruleLines(todo, rule, start) : [];
  },
  parent: ({ parent }) => [['RELATED-TO;RELTYPE=PARENT', escaped(parent)]],
  alarm: (todo) =>
    hasAlarm(todo)
      ? [['BEGIN', 'VALARM'], ['ACTION', 'DISPLAY'], ['DESCRIPTION', 'Reminder'], triggerLine(todo), ['END', 'VALARM']]
      : [],
} satisfies Record<string, (todo: VtodoFields) => Line[]>;

/** Writes RRULE, and then an EXDATE for each excluded day. Both go by `start`, which is the todo's DTSTART. */
export function ruleLines(todo: VtodoFields, rule: string | null | undefined, start: ItemDue): Line[] {
  const days = daysAhead(start, todo);
  return [
    ['RRULE', rule && withUntilFor(rule, start)],
    ...(todo.excluded ?? []).map((day) => timeLine('EXDATE', { ...start, dueDate: addDays(day, -days) ?? day })),
  ];
}

export function timeLine(name: string, { dueDate, dueTime, timeZone }: ItemDue): Line {
  const kind = !dueTime ? ';VALUE=DATE' : timeZone && timeZone !== 'UTC' ? `;TZID=${timeZone}` : '';
  return [name + kind, dueDate && compact(dueTime ? `${dueDate}T${dueTime}${timeZone === 'UTC' ? 'Z' : ''}` : dueDate)];
}

/** All tags go in one CATEGORIES line, since todoman cannot read a second one. */
export function tagsLine(tags: readonly string[]): Line {
  return ['CATEGORIES', tags.map(escaped).join()];
}

export function hasAlarm({ remindAt, remindBefore }: VtodoFields): boolean {
  return Boolean(remindAt) || remindBefore != null;
}

export function triggerLine(todo: VtodoFields): Line {
  if (todo.remindBefore == null) return ['TRIGGER;VALUE=DATE-TIME', stamp(todo.remindAt)];
  return ['TRIGGER;RELATED=END', durationOfReminder(todo, todo.remindBefore)];
}

/** A VTODO, with `more` lines before its alarm. */
export function todoLines(todo: VtodoFields, more: readonly Line[]): Line[] {
  return [['BEGIN', 'VTODO'], ...propertyLines(todo), ...more, ...FIELD_LINES.alarm(todo), ['END', 'VTODO']];
}

function propertyLines(todo: VtodoFields): Line[] {
  const { alarm: _alarm, ...fields } = FIELD_LINES;
  return Object.values(fields).flatMap((linesOf): Line[] => linesOf(todo));
}

/**
 * Writes one VCALENDAR, since most programs ignore a second one. If it holds several lists, each todo names its list.
 */
export async function* writeICalendar(items: AsyncIterable<Item>, { list, now }: Writing): AsyncGenerator<string> {
  yield textOfLines([...CALENDAR_HEAD, ['X-WR-CALNAME', escaped(list?.name)], ['X-APPLE-CALENDAR-COLOR', list?.color]]);
  const zones = new Map<string, Set<number>>();
  const appZones = new Map<string, string>();
  let order = 0;
  for await (const item of items) {
    const { timeZone, recurrence, appText } = item;
    for (const year of yearsOf(item, Boolean(recurrence), item.startDate))
      zones.set(`${timeZone}`, (zones.get(`${timeZone}`) ?? new Set<number>()).add(year));
    const more = linesOfExport(list ? { ...item, list: undefined } : item, ++order, now);
    const [begin, end] = ['BEGIN:VTODO\r\n', 'END:VTODO\r\n'];
    if (appText) {
      // The CalDAV app's lines are written instead of ours. They have all the same fields, and also data that a todo
      // has no field for.
      yield begin + appText.properties + textOfLines(more);
      for (const [name, zone] of appText.zones)
        if (appZones.size < MAX_APP_ZONES && zone.length < MAX_APP_ZONE_LENGTH) appZones.set(name, zone);
    } else {
      yield begin + textOfLines([...propertyLines({ ...item, ...recurrence }), ...more, ...tagLinesOf(item)]);
    }
    // Comments are yielded one at a time, since each may be long.
    for (const { text } of item.comments) yield textOfLines([['COMMENT', escaped(text)]]);
    yield (appText?.alarms ?? textOfLines(FIELD_LINES.alarm(item))) + end;
  }
  for (const [name, zone] of appZones) if (!zones.has(name)) yield zone;
  for (const [zone, years] of zones) yield* writeZone(zone, years);
  yield 'END:VCALENDAR\r\n';
}

/**
 * If any tag has a comma or backslash, each tag gets its own line, since some programs read an escaped comma as a
 * separator.
 */
function tagLinesOf({ tags }: Item): Line[] {
  return /[,\\]/.test(tags.join('')) ? tags.map((tag) => tagsLine([tag])) : [tagsLine(tags)];
}

function linesOfExport(item: Item, order: number, now: Instant): Line[] {
  const { recurrence } = item;
  return [
    ['DTSTAMP', stamp(item.updatedAt ?? now)],
    ['CREATED', stamp(item.createdAt)],
    ['LAST-MODIFIED', stamp(item.updatedAt)],
    ['X-TODOQL-REPEAT-FROM', recurrence?.from === 'COMPLETION' ? recurrence.from : null],
    ['X-TODOQL-REPEAT-START', recurrence?.start === item.dueDate ? null : recurrence?.start],
    ['X-APPLE-SORT-ORDER', `${order}`],
    ['X-TODOQL-LIST', escaped(item.list?.name)],
  ];
}
