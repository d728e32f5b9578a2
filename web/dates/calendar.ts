import {
  fromAbsolute,
  parseDate,
  parseDateTime,
  toCalendarDate,
  toTimeZone,
  toZoned,
  type ZonedDateTime,
} from '@internationalized/date';
import type { Todo } from '../plan/plan.ts';

// Days are texts such as 2027-04-08, and times are texts such as 09:30:00, so both compare as strings.

/** A day and a time on the clocks of some zone. */
export interface Clock {
  readonly day: string;
  readonly time: string;
}

/** When a todo is due, on the user's clocks. */
export interface Due {
  readonly day: string;
  readonly time: string | null;
}

/** Both days are included. */
export interface DayRange {
  readonly first: string;
  readonly last: string;
}

export function deviceZone(): string {
  const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
  // A device with no zone set reports none, or one that the server would refuse.
  return timeZone && timeZone !== 'Etc/Unknown' ? timeZone : 'UTC';
}

const usableZones = new Map<string, string>();

/** The server may know a zone that is newer than the browser. The device's zone then stands in for it. */
export function usableZone(zone: string): string {
  if (!usableZones.has(zone)) {
    try {
      fromAbsolute(0, zone);
      usableZones.set(zone, zone);
    } catch {
      usableZones.set(zone, deviceZone());
    }
  }
  return usableZones.get(zone) ?? zone;
}

/** True if two zones show the same time now and in half a year. Names differ too easily: Asia/Kolkata, Asia/Calcutta. */
export function keepSameTime(zone: string, other: string, now = Date.now()): boolean {
  return [now, now + 182 * 86_400_000].every(
    (ms) => fromAbsolute(ms, usableZone(zone)).offset === fromAbsolute(ms, usableZone(other)).offset,
  );
}

function clockOf(moment: ZonedDateTime): Clock {
  const time = [moment.hour, moment.minute, moment.second].map((part) => String(part).padStart(2, '0')).join(':');
  return { day: toCalendarDate(moment).toString(), time };
}

export function clockAt(ms: number, zone: string): Clock {
  return clockOf(fromAbsolute(ms, usableZone(zone)));
}

export function instantOf({ day, time }: Clock, zone: string): string {
  return toZoned(parseDateTime(`${day}T${time}`), usableZone(zone))
    .toDate()
    .toISOString();
}

export function addDays(day: string, days: number): string {
  return parseDate(day).add({ days }).toString();
}

export function daysBetween(from: string, to: string): number {
  return (Date.parse(to) - Date.parse(from)) / 86_400_000;
}

/** An RRULE's names for the weekdays, in the order of `weekdayOf`. */
export const WEEKDAYS: readonly string[] = ['SU', 'MO', 'TU', 'WE', 'TH', 'FR', 'SA'];

/** 0 is Sunday, and 6 is Saturday. */
export function weekdayOf(day: string): number {
  return new Date(day).getUTCDay();
}

/** Returns the first day after `day` that is this weekday. */
export function nextWeekday(day: string, weekday: number): string {
  return addDays(day, ((weekday - weekdayOf(day) + 6) % 7) + 1);
}

// Converting between zones is slow, and views ask for every todo's day each time they are drawn.
const converted = new WeakMap<object, Due & { readonly zone: string }>();

/** A time that is pinned to another zone is converted, which may put it on another day. */
export function dueOf(todo: Pick<Todo, 'dueDate' | 'dueTime' | 'timeZone'>, zone: string): Due | null {
  const { dueDate: day, dueTime: time, timeZone } = todo;
  if (!day) return null;
  if (!time || !timeZone || timeZone === zone) return { day, time };
  let due = converted.get(todo);
  if (due?.zone !== zone) {
    due = { ...inZone({ day, time }, timeZone, zone), zone };
    converted.set(todo, due);
  }
  return due;
}

export function inZone({ day, time }: Clock, from: string, to: string): Clock {
  return clockOf(toTimeZone(toZoned(parseDateTime(`${day}T${time}`), usableZone(from)), usableZone(to)));
}

export function isOverdue({ day, time }: Due, now: Clock): boolean {
  return day < now.day || (day === now.day && time !== null && time < now.time);
}

/** Says what is wrong with the value of a date field, or returns null. Browsers read the year "26" as 0026. */
export function dayFault(day: string): string | null {
  if (!/^\d{4}-\d\d-\d\d$/.test(day)) return 'Enter a whole date, with a year of four digits.';
  return day < '1900' ? `That is the year ${Number(day.slice(0, 4))}. Write the year with four digits.` : null;
}
