import type { DayRange, Due } from '../../dates/calendar.ts';
import type { searchLater } from '../../dates/later-days.ts';
import type { Todo } from '../../plan/plan.ts';
import type { Entry } from '../entries.ts';

const MOST_RANGES = 12;

const schedules = new WeakMap<Todo, string>();

/** All that a todo's later days depend on. Editing its title therefore needs no new search. */
function scheduleOf(todo: Todo): string {
  const schedule = schedules.get(todo) ?? JSON.stringify([todo.recurrence, todo.dueDate, todo.dueTime, todo.timeZone]);
  schedules.set(todo, schedule);
  return schedule;
}

/** The later occurrences that have been found in one range of days. */
export class LaterOccurrences {
  readonly #range: DayRange;
  readonly #zone: string;
  readonly #bySchedule = new Map<string, readonly Due[]>();

  constructor(range: DayRange, zone: string) {
    this.#range = range;
    this.#zone = zone;
  }

  /** Days before `today` are left out, since completing an overdue repeat passes over them. */
  entriesOf(repeats: readonly Todo[], today: string): Entry[] {
    return repeats.flatMap((todo) =>
      (this.#bySchedule.get(scheduleOf(todo)) ?? [])
        .filter(({ day }) => day >= today)
        .map(({ day, time }): Entry => ({ kind: 'later', todo, day, time })),
    );
  }

  hasAll(repeats: readonly Todo[]): boolean {
    return repeats.every((todo) => this.#bySchedule.has(scheduleOf(todo)));
  }

  /**
   * Searches for what is missing, and pauses after each step. The repeats take turns, since one that counts from its
   * completion needs a step for every occurrence up to the range, and must not hold up the others.
   */
  *find(repeats: readonly Todo[], search: typeof searchLater): Generator<void> {
    const missing = repeats.filter((todo) => !this.#bySchedule.has(scheduleOf(todo)));
    const searches = new Map(missing.map((todo) => [scheduleOf(todo), search(todo, this.#range, this.#zone)]));
    while (searches.size > 0) {
      for (const [schedule, steps] of searches) {
        const step = steps.next();
        if (step.done) {
          this.#bySchedule.set(schedule, step.value);
          searches.delete(schedule);
        }
        yield;
      }
    }
  }
}

const byRange = new Map<string, LaterOccurrences>();

/** The ranges that were shown last are remembered, so going back to one needs no search. */
export function laterOccurrencesIn(range: DayRange, zone: string): LaterOccurrences {
  const key = `${range.first} ${range.last} ${zone}`;
  const occurrences = byRange.get(key) ?? new LaterOccurrences(range, zone);
  byRange.delete(key);
  byRange.set(key, occurrences);
  for (const oldest of [...byRange.keys()].slice(0, -MOST_RANGES)) byRange.delete(oldest);
  return occurrences;
}
