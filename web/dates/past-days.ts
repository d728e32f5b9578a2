import { clockAt, daysBetween } from './calendar.ts';
import { formatDate, formatDay, formatFullDay } from './date-words.ts';

export interface PastDay<Item> {
  readonly title: string;
  readonly items: readonly Item[];
}

/** Groups what has happened by its day in `zone`, and keeps the order. */
export function byPastDay<Item>(
  items: readonly Item[],
  timeOf: (item: Item) => string,
  zone: string,
  today: string,
): PastDay<Item>[] {
  const byDay = Map.groupBy(items, (item) => clockAt(Date.parse(timeOf(item)), zone).day);
  return [...byDay].map(([day, some]) => ({ title: dayTitle(day, today), items: some }));
}

function dayTitle(day: string, today: string): string {
  if (daysBetween(day, today) <= 1) return formatDay(day, today);
  return day.slice(0, 4) === today.slice(0, 4) ? formatFullDay(day) : formatDate(day, today);
}
