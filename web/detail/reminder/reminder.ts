import { clockAt, dayFault, instantOf } from '../../dates/calendar.ts';
import { formatDue, formatTime } from '../../dates/date-words.ts';
import type { Todo } from '../../plan/plan.ts';

/** On a day with no due time, the server counts a reminder back from this time. */
export const ALL_DAY_TIME = '09:00';

export const UNIT_MINUTES = { week: 10_080, day: 1440, hour: 60, minute: 1 } as const;
export type LeadUnit = keyof typeof UNIT_MINUTES;

const MOST_MINUTES = 525_600;

/** The usual numbers of minutes before a todo is due. */
export function usualLeads(hasTime: boolean): number[] {
  return hasTime ? [0, 10, 60, 1440] : [0, 1440, 2880, 10_080];
}

/** Returns the minutes in the largest unit that divides them. */
export function splitLead(minutes: number): { amount: number; unit: LeadUnit } {
  const units = Object.keys(UNIT_MINUTES) as LeadUnit[];
  const unit = units.find((each) => minutes > 0 && minutes % UNIT_MINUTES[each] === 0) ?? 'minute';
  return { amount: minutes / UNIT_MINUTES[unit], unit };
}

export function leadInWords(minutes: number, hasTime: boolean): string {
  const morning = formatTime(ALL_DAY_TIME);
  if (minutes === 0) return hasTime ? 'When it is due' : `On the day, at ${morning}`;
  const { amount, unit } = splitLead(minutes);
  const lead = `${amount.toLocaleString()} ${unit}${amount === 1 ? '' : 's'} before`;
  if (hasTime) return lead;
  return minutes % UNIT_MINUTES.day === 0 ? `${lead}, at ${morning}` : `${lead} ${morning} on the day`;
}

export function reminderInWords(
  { remindBefore, remindAt, dueTime }: Pick<Todo, 'remindBefore' | 'remindAt' | 'dueTime'>,
  zone: string,
  today: string,
): string | null {
  if (remindBefore !== null) return leadInWords(remindBefore, dueTime !== null);
  return remindAt && formatDue(clockAt(Date.parse(remindAt), zone), today);
}

export function leadFault(amount: string, unit: LeadUnit): string | null {
  if (!/^\d+$/.test(amount)) return 'Enter a whole number.';
  return Number(amount) * UNIT_MINUTES[unit] > MOST_MINUTES ? 'A reminder can come a year before at most.' : null;
}

/** A time that has passed is refused, because the server would send the reminder at once. */
export function momentFault(day: string, time: string, zone: string, now: number): string | null {
  const fault = dayFault(day) ?? (time ? null : 'Enter a whole time.');
  return fault ?? (Date.parse(instantOf({ day, time }, zone)) <= now ? 'That time has passed.' : null);
}
