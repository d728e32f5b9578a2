import { addDays, addDaysOnClock, dayAt, daysBetween } from '../../core/calendar.ts';
import { following, type Lead, MAX_EXCLUDED_DAYS } from '../../core/repeats/repeat.ts';
import { ruleInput } from '../../core/repeats/repeat-rule.ts';
import type { Day } from '../../core/values.ts';
import type { Item, ItemDue } from '../items/item.ts';
import { compact, instantFor } from '../items/times.ts';
import type { Component, Property } from './ical-components.ts';
import { propertiesIn } from './ical-components.ts';
import { readTime } from './ical-times.ts';

// In iCalendar, a repeat rule gives the start (DTSTART) of each occurrence, and DUE stays the same distance after it.
// RECURRENCE-ID and EXDATE also identify an occurrence by its start. This file converts starts to due days.

/** An item that was read from a VTODO. */
export interface VtodoItem extends Item {
  /** How many days DTSTART is before DUE. It differs from the rule's `lead` if we shifted the rule when we wrote it. */
  daysAhead: number;
}

/**
 * Returns how many days before its due day a todo starts, and at what time. Returns undefined unless it starts before
 * it is due.
 */
export function leadOf(start: ItemDue | undefined, due: ItemDue): Lead | undefined {
  if (!start?.dueDate || !due.dueDate) return undefined;
  const [days, time] = [daysBetween(start.dueDate, due.dueDate), start.dueTime ?? null];
  return days > 0 || (days === 0 && time && time < (due.dueTime ?? '')) ? { days, time } : undefined;
}

/** The due day of the occurrence that a RECURRENCE-ID, or one value of an EXDATE, names. */
export function dueDayOf(id: Property, { timeZone, daysAhead }: VtodoItem): Day | null {
  const time = readTime(id);
  const instant = time?.timeZone && timeZone && instantFor(time, timeZone);
  const day = instant ? dayAt(instant, timeZone) : time?.dueDate;
  return day ? addDays(day, daysAhead) : null;
}

/**
 * Returns the due days that EXDATE excludes from the series, on or after the item's due day. Values that cannot be used
 * are added to `item.unread`.
 */
export function excludedDays(todo: Component, item: VtodoItem): Day[] {
  const { dueDate, daysAhead } = item;
  // Past values are dropped by comparing strings, which avoids parsing years of them. The cut-off is one day before the
  // item's start, since a value may be in another time zone.
  const earliest = compact((dueDate && addDays(dueDate, -1 - daysAhead)) || '');
  const coming = propertiesIn(todo, 'exdate')
    .flatMap((property) =>
      property.values
        .join()
        .split(',')
        .map((value) => ({ ...property, values: [value] })),
    )
    .filter(({ values: [value = ''] }) => compact(value.trim()) >= earliest);
  const days = new Set<Day>();
  const unused: string[] = [];
  for (const [index, each] of coming.entries()) {
    const day = index < MAX_EXCLUDED_DAYS && dueDayOf(each, item);
    if (!day) unused.push(each.values.join());
    else if (day >= (dueDate ?? '')) days.add(day);
  }
  if (unused.length > 0) item.unread.push(['part of the rule', `EXDATE:${unused}`]);
  return [...days].sort();
}

/**
 * Advances a repeating item to the first day of its series that is in neither `recurrence.excluded` nor `alsoExcluded`.
 * Returns undefined if no such day is left.
 */
export function atFirstOpenDay(item: Item, zone: string, alsoExcluded: readonly Day[] = []): Item | undefined {
  const { dueDate, dueTime = null, timeZone = null, recurrence } = item;
  const rule = ruleInput.safeParse(recurrence?.rule.slice(0, 1000)).data;
  if (!recurrence || !rule || !dueDate) return item;
  const excluded = [...new Set([...(recurrence.excluded ?? []), ...alsoExcluded])]
    .filter((day) => day >= dueDate)
    .sort();
  if (excluded.length === 0) return item;
  if (excluded[0] !== dueDate)
    return { ...item, recurrence: { ...recurrence, excluded: excluded.slice(0, MAX_EXCLUDED_DAYS) } };

  const series = { ...recurrence, rule, from: 'DUE_DATE', start: recurrence.start ?? dueDate, excluded } as const;
  const next = following(series, { dueDate, dueTime, timeZone }, dueDate);
  if (!next) return undefined;
  const days = daysBetween(dueDate, next.dueDate);
  return {
    ...item,
    startDate: item.startDate && addDays(item.startDate, days),
    dueDate: next.dueDate,
    remindAt: item.remindAt && addDaysOnClock(item.remindAt, days, timeZone ?? zone),
    recurrence: { ...next.recurrence, from: recurrence.from },
  };
}
