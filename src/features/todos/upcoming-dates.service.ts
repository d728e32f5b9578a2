import { setTimeout } from 'node:timers/promises';
import { DomainError } from '../../core/errors.ts';
import { letOthersRun } from '../../core/pacing/pace.ts';
import { Turns } from '../../core/pacing/turns.ts';
import { laterDays } from '../../core/repeats/later-days.ts';
import type { Day } from '../../core/values.ts';
import type { ShownTodo } from './model/todo.ts';
import { dueInSeries } from './model/todo-occurrence.ts';

export const MAX_UPCOMING_DATES = 62;
/** Less than a request's time, so that no search goes on for a request that has timed out. */
const MAX_SECONDS = 10;
/** A search that takes longer is followed by a pause as long as itself, in which other requests run undisturbed. */
const SLOW_SEARCH_MS = 5;

/** Finds the later days of repeats. One search can take 50 ms, so each user's searches run one at a time. */
export class UpcomingDatesService {
  readonly #turns = new Turns({ user: 1, server: Number.POSITIVE_INFINITY });

  find(callerId: string, todo: ShownTodo, until: Day): Day[] | Promise<Day[]> {
    // A todo that was created completed keeps its rule, but no occurrence follows it.
    if (todo.status === 'COMPLETED') return [];
    const due = dueInSeries(todo);
    if (!todo.recurrence || !due || until <= due.dueDate) return [];
    const searches = laterDays(todo.recurrence, due, { until, most: MAX_UPCOMING_DATES });
    const deadline = performance.now() + MAX_SECONDS * 1000;
    return this.#turns.run(callerId, () => collect(searches, deadline));
  }
}

async function collect(searches: Iterator<Day[]>, deadline: number): Promise<Day[]> {
  const days: Day[] = [];
  for (let began = performance.now(); began < deadline; began = performance.now()) {
    const { done, value } = searches.next();
    const took = performance.now() - began;
    await (took > SLOW_SEARCH_MS ? setTimeout(took) : letOthersRun());
    if (done) return days;
    days.push(...value);
  }
  throw new DomainError(
    'LIMIT_EXCEEDED',
    `Finding upcomingDates took more than ${MAX_SECONDS} s. Ask for fewer todos at a time, or for an earlier day.`,
  );
}
