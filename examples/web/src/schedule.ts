import type { TodoFragment as Todo } from './generated/graphql.ts';

export const OWN_ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone;

export const REPEATS: Record<string, string> = {
  'FREQ=DAILY': 'Daily',
  'FREQ=WEEKLY;BYDAY=MO,TU,WE,TH,FR': 'On weekdays',
  'FREQ=WEEKLY': 'Weekly',
  'FREQ=WEEKLY;INTERVAL=2': 'Every two weeks',
  'FREQ=MONTHLY': 'Monthly',
  'FREQ=YEARLY': 'Yearly',
};

/** On this device's calendar, as 2027-04-08. */
export function dayOf(moment = new Date()): string {
  return new Date(moment.getTime() - moment.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}

/** A time with a zone is one moment everywhere. A day, or a time with none, is read on this device's clock. */
export function dueOf({ dueAt, dueDate, dueTime }: Todo): Date | undefined {
  return dueDate ? new Date(dueAt ?? `${dueDate}T${dueTime ?? '00:00'}`) : undefined;
}

export function isOverdue(todo: Todo): boolean {
  const due = dueOf(todo);
  return due !== undefined && dayOf(due) < dayOf() && todo.status !== 'COMPLETED';
}

export function isForToday(todo: Todo): boolean {
  const due = dueOf(todo);
  return due !== undefined && (dayOf(due) === dayOf() || isOverdue(todo));
}

/** Such as "Today 09:30 · Weekly". */
export function describeDue(todo: Todo): string {
  const due = dueOf(todo);
  if (!due) return '';
  const day = dayOf(due) === dayOf() ? 'Today' : due.toLocaleDateString(undefined, { dateStyle: 'medium' });
  const time = todo.dueTime ? ` ${due.toLocaleTimeString(undefined, { timeStyle: 'short' })}` : '';
  return day + time + (todo.recurrence ? ` · ${REPEATS[todo.recurrence.rule] ?? 'Repeats'}` : '');
}
