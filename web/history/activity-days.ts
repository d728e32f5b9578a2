import { clockAt, daysBetween } from '../dates/calendar.ts';
import { formatDate, formatDay, formatFullDay } from '../dates/date-words.ts';
import type { Event } from './event-log.ts';

export interface ActivityDay {
  readonly title: string;
  readonly events: readonly Event[];
}

/** Groups events by their day in the reader's zone, and keeps their order. */
export function activityDays(events: readonly Event[], zone: string, today: string): ActivityDay[] {
  const byDay = Map.groupBy(events, ({ at }) => clockAt(Date.parse(at), zone).day);
  return [...byDay].map(([day, some]) => ({ title: dayTitle(day, today), events: some }));
}

function dayTitle(day: string, today: string): string {
  if (daysBetween(day, today) <= 1) return formatDay(day, today);
  return day.slice(0, 4) === today.slice(0, 4) ? formatFullDay(day) : formatDate(day, today);
}
