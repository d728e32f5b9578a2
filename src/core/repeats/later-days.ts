import { addDays } from '../calendar.ts';
import type { Day } from '../values.ts';
import type { Due, Recurrence } from './repeat.ts';
import { countOf, firstDueFrom, following, isPastEnd, startOf } from './repeat.ts';

/** One search passes at most so many days of a series, so that it takes only a few milliseconds. */
const DAYS_PER_SEARCH = 100;

interface Wanted {
  /** A caller that needs no day before this one may get fewer of those. */
  readonly from?: Day;
  readonly until: Day;
  readonly most: number;
}

/**
 * Yields the days on which a series is due after `due.dueDate`, if each occurrence is completed on its day. They come in
 * batches, one for each search, so that a caller can pause between searches.
 */
export function laterDays(recurrence: Recurrence, due: Due, wanted: Wanted): Generator<Day[]> {
  if (recurrence.from === 'DUE_DATE') return inRhythm(recurrence, due, wanted);
  // A plain number of days or weeks, counted from each completion, is a fixed rhythm too. That is far quicker to search.
  const isFixed =
    /FREQ=(DAILY|WEEKLY)/.test(recurrence.rule) && !/BY/.test(recurrence.rule) && !recurrence.excluded?.length;
  return isFixed ? inRhythm({ ...recurrence, start: due.dueDate }, due, wanted) : oneByOne(recurrence, due, wanted);
}

function* inRhythm(recurrence: Recurrence, due: Due, { from, until, most }: Wanted): Generator<Day[]> {
  const { rule, lead, postponed } = recurrence;
  const excluded = new Set(recurrence.excluded);
  let left = countOf(rule) - 1;
  let room = most;
  let earliest = addDays(due.dueDate, 1);
  // With COUNT, the days before `from` must be counted too.
  if (earliest && from && from > earliest && left === Infinity) earliest = from;
  while (earliest && earliest <= until && left > 0 && room > 0) {
    const days: Day[] = [];
    let last: Day | undefined;
    let hasEnded = false;
    firstDueFrom(recurrence, earliest, (day) => {
      hasEnded = day > until || isPastEnd(rule, startOf({ ...due, dueDate: day }, lead));
      if (hasEnded) return false;
      last = day;
      if (!excluded.has(day)) days.push(day);
      if (!excluded.has(day) || day !== postponed?.from) left--;
      return left > 0 && days.length < Math.min(room, DAYS_PER_SEARCH);
    });
    yield days;
    room -= days.length;
    earliest = hasEnded || !last ? null : addDays(last, 1);
  }
}

/** Counts each day from the one before it. */
function* oneByOne(recurrence: Recurrence, due: Due, { until, most }: Wanted): Generator<Day[]> {
  let next: ReturnType<typeof following> = { recurrence, dueDate: due.dueDate };
  for (let found = 0; found < most && next.dueDate < until; found++) {
    next = following(next.recurrence, { ...due, dueDate: next.dueDate }, next.dueDate);
    if (!next || next.dueDate > until) return;
    yield [next.dueDate];
  }
}
