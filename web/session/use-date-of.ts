import { clockAt } from '../dates/calendar.ts';
import { formatDate } from '../dates/date-words.ts';
import { useNow } from './use-now.ts';
import { useMe } from './use-session.ts';

/** Returns a function that words an instant as a date in the user's zone, such as "8 Apr". */
export function useDateOf(): (instant: string) => string {
  const { timeZone } = useMe();
  const today = useNow().day;
  return (instant) => formatDate(clockAt(Date.parse(instant), timeZone).day, today);
}
