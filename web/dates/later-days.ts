import { laterDays } from '../../src/core/repeats/later-days.ts';
import type { Todo } from '../plan/plan.ts';
import { seriesOf } from '../plan/series.ts';
import { addDays, type DayRange, type Due, dueOf } from './calendar.ts';

// This module brings in the libraries for repeats, which are large. Load it with `loadLaterDays`.

/** Two zones' clocks differ by up to 26 hours, so an occurrence may be shown this many days from its own day. */
const ZONE_MARGIN_DAYS = 2;

/** Finds a todo's later occurrences in a range, on the user's clocks. It pauses after each short piece of work. */
export function* searchLater(todo: Todo, { first, last }: DayRange, zone: string): Generator<void, Due[]> {
  const series = seriesOf(todo);
  if (!series) return [];
  const [from, until] = [addDays(first, -ZONE_MARGIN_DAYS), addDays(last, ZONE_MARGIN_DAYS)];
  const found: Due[] = [];
  for (const days of laterDays(series.recurrence, series.due, { from, until, most: Infinity })) {
    for (const dueDate of days.filter((day) => day >= from)) {
      const due = dueOf({ ...series.due, dueDate }, zone);
      if (due && due.day >= first && due.day <= last) found.push(due);
    }
    yield;
  }
  return found;
}

/** Returns the days of a todo's next occurrences, on the user's clocks. The last occurrence has none. */
export function nextDays(todo: Todo, most: number, zone: string): string[] {
  const series = seriesOf(todo);
  if (!series) return [];
  const days = [...laterDays(series.recurrence, series.due, { until: '9999-12-31', most })].flat();
  return days.flatMap((dueDate) => dueOf({ ...series.due, dueDate }, zone)?.day ?? []);
}
