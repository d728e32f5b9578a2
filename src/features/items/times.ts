import { clockTimeAt, dayAt, instantOf } from '../../core/calendar.ts';
import type { Day, Instant } from '../../core/values.ts';
import { dayInput, instantInput } from '../../core/values.ts';
import { remindBeforeInput } from '../todos/model/todo.input.ts';
import type { Item, ItemDue } from './item.ts';

export const MIDNIGHT = '00:00:00';

export function readDay(text: string): Day | undefined {
  return dayInput.safeParse(text).data;
}

export function readInstant(text: string): Instant | undefined {
  return instantInput.safeParse(text).data;
}

/** Reads a number of minutes for `remindBefore`. A spreadsheet may have written it as 30.0. */
export function readMinutesBefore(text: string): number | undefined {
  return /^\d{1,7}(\.0+)?$/.test(text) ? remindBeforeInput.safeParse(Number(text)).data : undefined;
}

/** Converts a due date to an instant. A missing time means midnight, and a missing time zone means `zone`. */
export function instantFor({ dueDate, dueTime, timeZone }: ItemDue, zone: string): Instant | null {
  return dueDate ? instantOf(dueDate, dueTime ?? MIDNIGHT, timeZone ?? zone) : null;
}

/** Sets an item's start date. That has no time of day, so a time other than midnight is kept in a comment. */
export function setStart(item: Item, { dueDate, dueTime }: ItemDue = {}): void {
  item.startDate = dueDate;
  if (dueTime && dueTime !== MIDNIGHT) item.extras.push(['Start time', `${dueDate} ${dueTime}`]);
}

export function dueFor(instant: Instant, timeZone: string): Required<ItemDue> {
  return { dueDate: dayAt(instant, timeZone), dueTime: clockTimeAt(instant, timeZone), timeZone };
}

/** Writes an instant, a day or a local time without separators, as iCalendar and Taskwarrior do: 20270408T093000Z. */
export function compact(time: string): string {
  return time.replace(/[-:]|\.\d+/g, '');
}

export function stamp(instant: Instant | null | undefined): string | null {
  return instant ? compact(instant) : null;
}
