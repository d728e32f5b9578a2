import { setTimeout as sleep } from 'node:timers/promises';
import { addDays } from '../../core/calendar.ts';
import { pacer } from '../../core/pacing/pace.ts';
import type { Day } from '../../core/values.ts';
import { CALENDAR_HEAD, escaped, type Line, textOfLines } from '../icalendar/ical-lines.ts';
import { withUntilFor } from '../icalendar/ical-rules.ts';
import { timeLine } from '../icalendar/ical-writer.ts';
import { writeZone, yearsOf } from '../icalendar/ical-zones.ts';
import type { ItemDue } from '../items/item.ts';
import { stamp } from '../items/times.ts';
import type { Todo } from '../todos/model/todo.ts';
import { dueInSeries } from '../todos/model/todo-occurrence.ts';
import { calendarRule, listedDays } from './calendar-series.ts';

/** A feed may search the days of its repeats for this long. Later repeats get their rule unchecked. */
const SEARCH_MS = 10_000;
/** A step that takes longer is followed by a pause as long as itself, in which other requests run undisturbed. */
const SLOW_STEP_MS = 5;
/** A zone takes a millisecond for each year. Beyond this many, calendars must know the zone by its name. */
const MAX_ZONE_YEARS = 2000;

/** Writes todos as events, for calendars that know no tasks. */
export async function* writeCalendar(
  { name, timeZone }: { name: string; timeZone: string },
  todos: AsyncIterable<Todo>,
): AsyncGenerator<string> {
  yield textOfLines([
    ...CALENDAR_HEAD,
    ['X-WR-CALNAME', escaped(name)],
    // Google Calendar shows a time that has no zone in this one.
    ['X-WR-TIMEZONE', timeZone],
    ['REFRESH-INTERVAL;VALUE=DURATION', 'PT1H'],
    ['X-PUBLISHED-TTL', 'PT1H'],
  ]);
  const searches = new Searches();
  const zones = new Zones();
  for await (const todo of todos) {
    zones.cover(todo, todo.recurrence !== null);
    yield textOfLines(eventLines(todo, await seriesLines(todo, searches, zones)));
    await searches.pace();
  }
  for (const [zone, years] of zones.years) {
    for (const text of writeZone(zone, years)) {
      yield text;
      await searches.pace();
    }
  }
  yield 'END:VCALENDAR\r\n';
}

function eventLines(todo: Todo, series: readonly Line[]): Line[] {
  const { id, title, description, dueDate, dueTime, updatedAt, version } = todo;
  return [
    ['BEGIN', 'VEVENT'],
    ['UID', id],
    ['DTSTAMP', stamp(updatedAt)],
    ['LAST-MODIFIED', stamp(updatedAt)],
    ['SEQUENCE', String(version)],
    ['SUMMARY', escaped(title)],
    ['DESCRIPTION', escaped(description)],
    timeLine('DTSTART', todo),
    // A due time is a moment, and an event with no end lasts no time.
    timeLine('DTEND', { dueDate: dueDate && !dueTime ? addDays(dueDate, 1) : null }),
    ...series,
    // A todo does not make its user busy.
    ['TRANSP', 'TRANSPARENT'],
    ['END', 'VEVENT'],
  ];
}

async function seriesLines(todo: Todo, searches: Searches, zones: Zones): Promise<Line[]> {
  const [{ recurrence }, due] = [todo, dueInSeries(todo)];
  if (!recurrence || !due) return [];
  const onDays = (name: string, days: readonly Day[]): Line[] =>
    days.map((dueDate) => timeLine(name, { ...due, dueDate }));
  const rule = searches.isSpent ? recurrence.rule : await searches.run(() => calendarRule(recurrence, due));
  if (rule) {
    const excluded = recurrence.excluded?.filter((day) => day > due.dueDate) ?? [];
    return [['RRULE', withUntilFor(rule, due)], ...onDays('EXDATE', excluded)];
  }
  const days: Day[] = [];
  for (const batches = listedDays(recurrence, due); !searches.isSpent; ) {
    const { done, value } = await searches.run(() => batches.next());
    if (done) break;
    days.push(...value);
  }
  // The days may lie far ahead, and be in another zone than an occurrence that has been moved.
  for (const dueDate of days) zones.cover({ ...due, dueDate }, false);
  // Some calendars pass over DTSTART when an event has only RDATEs, so it is listed too.
  return days.length > 0 ? [timeLine('RDATE', todo), ...onDays('RDATE', days)] : [];
}

/** Collects the years that the definition of each zone must cover. */
class Zones {
  readonly years = new Map<string, Set<number>>();
  #count = 0;

  cover(due: ItemDue, repeats: boolean): void {
    const zone = due.timeZone ?? '';
    for (const year of yearsOf(due, repeats)) {
      const years = this.years.get(zone) ?? new Set<number>();
      if (!years.has(year) && this.#count++ < MAX_ZONE_YEARS) this.years.set(zone, years.add(year));
    }
  }
}

/** Counts the time that a feed spends on searches, and lets other requests run between them. */
class Searches {
  readonly pace = pacer();
  #usedMs = 0;

  get isSpent(): boolean {
    return this.#usedMs > SEARCH_MS;
  }

  async run<T>(search: () => T): Promise<T> {
    const began = performance.now();
    const result = search();
    const took = performance.now() - began;
    this.#usedMs += took;
    await (took > SLOW_STEP_MS ? sleep(took) : this.pace());
    return result;
  }
}
