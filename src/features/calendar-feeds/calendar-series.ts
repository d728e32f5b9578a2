import { laterDays } from '../../core/repeats/later-days.ts';
import { type Due, isDayOf, isPastEnd, type Recurrence } from '../../core/repeats/repeat.ts';
import { partsOf } from '../../core/repeats/repeat-rule.ts';
import type { Day } from '../../core/values.ts';

const LISTED_DAYS = 62;
const SHORTEST_MONTH = 28;

/**
 * Returns a rule by which a calendar, starting on the due day, finds the same days as TodoQL. There is none for a
 * series that is off its rhythm, such as one whose present occurrence has been postponed.
 */
export function calendarRule(recurrence: Recurrence, due: Due): string | undefined {
  const { rule, from, lead, postponed } = recurrence;
  if (lead?.days || postponed?.time || isPastEnd(rule, due)) return undefined;
  const start = from === 'COMPLETION' ? due.dueDate : recurrence.start;
  const { FREQ, INTERVAL = '1' } = partsOf(rule);
  const namesDays = /BY(DAY|MONTHDAY|YEARDAY|WEEKNO|MONTH)=/.test(rule);
  // From a completion, a whole interval passes first, which a rule with several days in a period would not do.
  if (from === 'COMPLETION' && namesDays && INTERVAL !== '1') return undefined;
  if ((namesDays || start !== due.dueDate) && !isDayOf({ rule, start }, due.dueDate)) return undefined;

  // TodoQL falls back to the last day of a short month, where a calendar would skip that month.
  const [month, day = 1] = start.split('-').slice(1).map(Number);
  const meetsShortMonth =
    !namesDays && day > SHORTEST_MONTH && (FREQ === 'MONTHLY' || (FREQ === 'YEARLY' && month === 2));
  if (!meetsShortMonth) return rule;
  if (from === 'COMPLETION') return undefined;
  if (FREQ === 'YEARLY') return `${rule};BYMONTH=2;BYMONTHDAY=-1`;
  return day === 31 ? `${rule};BYMONTHDAY=-1` : undefined;
}

/** The next days of a series that no rule can describe, in batches between which a caller can pause. */
export function listedDays(recurrence: Recurrence, due: Due): Generator<Day[]> {
  return laterDays(recurrence, due, { until: '9999-12-30', most: LISTED_DAYS });
}
