import { laterDays } from '../../src/core/repeats/repeat.ts';
import type { Todo } from '../plan/plan.ts';
import { type Series, seriesOf } from '../plan/series.ts';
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
  for (const days of batchesOf(series, from, until)) {
    for (const dueDate of days.filter((day) => day >= from)) {
      const due = dueOf({ ...series.due, dueDate }, zone);
      if (due && due.day >= first && due.day <= last) found.push(due);
    }
    yield;
  }
  return found;
}

const COUNTED_BATCH = 100;

/**
 * A series with COUNT is walked from its due day, which would be one long step for a month that is years ahead. So it
 * is walked in parts, each with what is left of COUNT. Excluded days lower COUNT unseen, so they rule this out.
 */
function* batchesOf({ recurrence, due }: Series, from: string, until: string): Generator<string[]> {
  const count = Number(/COUNT=(\d+)/.exec(recurrence.rule)?.[1]);
  if (!count || recurrence.from === 'COMPLETION' || recurrence.excluded?.length)
    return yield* laterDays(recurrence, due, { from, until, most: Infinity });
  let dueDate: string | undefined = due.dueDate;
  for (let left = count; dueDate; left -= COUNTED_BATCH) {
    const rest = { ...recurrence, rule: recurrence.rule.replace(/COUNT=\d+/, `COUNT=${left}`) };
    const days: string[] = [...laterDays(rest, { ...due, dueDate }, { until, most: COUNTED_BATCH })].flat();
    yield days;
    dueDate = days[COUNTED_BATCH - 1];
  }
}

/** Returns the days of a todo's next occurrences, on the user's clocks. The last occurrence has none. */
export function nextDays(todo: Todo, most: number, zone: string): string[] {
  const series = seriesOf(todo);
  if (!series) return [];
  const days = [...laterDays(series.recurrence, series.due, { until: '9999-12-31', most })].flat();
  return days.flatMap((dueDate) => dueOf({ ...series.due, dueDate }, zone)?.day ?? []);
}
