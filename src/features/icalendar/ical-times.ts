import { WINDOWS_TO_IANA_MAP } from 'windows-iana';
import { addDays, timeZoneInput, toInstant } from '../../core/calendar.ts';
import { readUntil } from '../../core/repeats/repeat-rule.ts';
import type { Instant } from '../../core/values.ts';
import { DAY_MS } from '../../core/values.ts';
import type { ItemDue } from '../items/item.ts';
import { textFrom } from '../items/json.ts';
import { compact, dueFor, instantFor, MIDNIGHT } from '../items/times.ts';
import { remindBeforeInput } from '../todos/model/todo.input.ts';
import { ALL_DAY_TIME } from '../todos/model/todo-reminder.ts';
import type { Property } from './ical-components.ts';

const DURATION = /^([+-])?P(?:(\d{1,5})W)?(?:(\d{1,6})D)?(?:T(?:(\d{1,6})H)?(?:(\d{1,8})M)?(?:(\d{1,9})S)?)?$/;
const WINDOWS_ZONES = new Map<string, string | undefined>(
  WINDOWS_TO_IANA_MAP.filter(({ territory }) => territory === '001').map((zone) => [zone.windowsName, zone.iana[0]]),
);

/** Reads a day, a floating time or a zoned time, and keeps its kind. `unknownZone` is a TZID that we cannot resolve. */
export function readTime({ values, parameters }: Property): (ItemDue & { unknownZone?: string }) | undefined {
  const { day, time, inUtc } = readUntil(compact(values.join().trim().toUpperCase())) ?? {};
  if (!day || !time) return day ? { dueDate: day } : undefined;
  const name = inUtc ? 'UTC' : textFrom(parameters.tzid).trim();
  const timeZone = name ? zoneOf(name) : undefined;
  return { dueDate: day, dueTime: time, timeZone, unknownZone: name && !timeZone ? name : undefined };
}

export function isSameTime(one: ItemDue, other: ItemDue): boolean {
  return (['dueDate', 'dueTime', 'timeZone'] as const).every(
    (field) => (one[field] ?? null) === (other[field] ?? null),
  );
}

/** Resolves a TZID: an IANA name, perhaps after a vendor's prefix, or a Windows name. */
export function zoneOf(name: string): string | undefined {
  if (name.length > 200) return undefined;
  const parts = name.split('/');
  const names = [WINDOWS_ZONES.get(name), name, ...[-3, -2].map((count) => parts.slice(count).join('/'))];
  for (const each of names) {
    const zone = each && timeZoneInput.safeParse(each).data;
    if (zone) return zone;
  }
  return undefined;
}

/** Splits a duration into whole days, which keep the clock time across a change of offset, and milliseconds. */
function readDuration(text: string): { days: number; ms: number } | undefined {
  const [found, sign, ...parts] = DURATION.exec(text.trim().toUpperCase()) ?? [];
  const [weeks = 0, days = 0, hours = 0, minutes = 0, seconds = 0] = parts.map((part) => Number(part ?? 0));
  const direction = sign === '-' ? -1 : 1;
  return found
    ? { days: direction * (7 * weeks + days), ms: direction * 1000 * (3600 * hours + 60 * minutes + seconds) }
    : undefined;
}

export function instantAfter(time: ItemDue, duration: string, zone: string): Instant | null {
  const { days, ms } = readDuration(duration) ?? {};
  const base =
    days !== undefined && time.dueDate && instantFor({ ...time, dueDate: addDays(time.dueDate, days) }, zone);
  return base ? toInstant(Date.parse(base) + (ms ?? 0)) : null;
}

/** The reverse of `instantAfter`. Whole days are written as days, so that a series keeps the time on the clock. */
export function durationUntil(time: ItemDue, instant: Instant, zone: string): string | undefined {
  const msAfter = (days: number): number =>
    Date.parse(instant) - Date.parse(instantAfter(time, `${days < 0 ? '-' : ''}P${Math.abs(days)}D`, zone) ?? '');
  const whole = Math.trunc(msAfter(0) / DAY_MS);
  // A duration has one sign. Around a change of the clocks, the rest may have the other, and so takes a day back.
  const days = whole * msAfter(whole) < 0 ? whole - Math.sign(whole) : whole;
  const seconds = Math.round(Math.abs(msAfter(days)) / 1000);
  if (Number.isNaN(seconds)) return undefined;
  const rest = `T${Math.floor(seconds / 3600)}H${Math.floor(seconds / 60) % 60}M${seconds % 60 ? `${seconds % 60}S` : ''}`;
  return `${msAfter(0) < 0 ? '-' : ''}P${days ? `${Math.abs(days)}D` : ''}${seconds || !days ? rest : ''}`;
}

/**
 * Converts the duration of an alarm that is relative to `due` into `remindBefore`. Returns undefined if that field
 * cannot express it. On a day with no time, iCalendar counts from midnight, and `remindBefore` from 09:00.
 */
export function minutesBefore({ dueTime }: ItemDue, duration: string): number | undefined {
  const offset = readDuration(duration);
  const minutes = offset && (dueTime ? 0 : ALL_DAY_TIME.minutes) - 24 * 60 * offset.days - offset.ms / 60_000;
  return remindBeforeInput.safeParse(minutes).data;
}

/** The reverse of `minutesBefore`. It writes no days, because a day in iCalendar is not always 24 hours. */
export function durationOfReminder({ dueTime }: ItemDue, remindBefore: number): string {
  const offset = (dueTime ? 0 : ALL_DAY_TIME.minutes) - remindBefore;
  const [hours, minutes] = [Math.floor(Math.abs(offset) / 60), Math.abs(offset) % 60];
  return `${offset < 0 ? '-' : ''}PT${hours ? `${hours}H` : ''}${minutes || !hours ? `${minutes}M` : ''}`;
}

/**
 * Adds a duration. The result is of the same kind as `time` (date, floating or zoned), except that a date gains a time
 * if the result is not at midnight.
 */
export function timeAfter(time: ItemDue, duration: string): ItemDue | undefined {
  const instant = instantAfter(time, duration, 'UTC');
  const due = instant && dueFor(instant, time.timeZone ?? 'UTC');
  if (!due) return undefined;
  return {
    dueDate: due.dueDate,
    dueTime: time.dueTime || due.dueTime !== MIDNIGHT ? due.dueTime : null,
    timeZone: time.timeZone,
  };
}
