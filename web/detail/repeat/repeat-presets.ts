import { WEEKDAYS, weekdayOf } from '../../dates/calendar.ts';
import { formatDate } from '../../dates/date-words.ts';
import { ordinal, weekdayName } from './repeat-words.ts';
import { type Recurrence, WORKDAYS } from './rule.ts';

export interface Preset {
  readonly label: string;
  readonly recurrence: Recurrence;
}

/** The usual repeats for a todo that is due on `day`. */
export function presetsFor(day: string): Preset[] {
  const weekday = WEEKDAYS[weekdayOf(day)] ?? '';
  const dayOfMonth = Number(day.slice(8));
  const rules = {
    'Every day': 'FREQ=DAILY',
    'Every weekday': `FREQ=WEEKLY;BYDAY=${WORKDAYS}`,
    [`Every week on ${weekdayName(weekday)}`]: `FREQ=WEEKLY;BYDAY=${weekday}`,
    // BYMONTHDAY would skip a month that is too short. Without it, the server takes that month's last day.
    [`Every month on the ${ordinal(dayOfMonth)}`]: `FREQ=MONTHLY${dayOfMonth > 28 ? '' : `;BYMONTHDAY=${dayOfMonth}`}`,
    [`Every year on ${formatDate(day, day)}`]: 'FREQ=YEARLY',
  };
  return Object.entries(rules).map(([label, rule]) => ({ label, recurrence: { rule, from: 'DUE_DATE' } }));
}
