import { clockAt, dueOf } from '../dates/calendar.ts';
import { formatDayInSentence } from '../dates/date-words.ts';
import { updates } from '../plan/edit.ts';
import { isDone, type Todo } from '../plan/plan.ts';
import type { Session } from '../session/session.ts';
import { showToast } from '../ui/overlays/toasts.tsx';
import { nameOf } from './naming.ts';
import { perform } from './perform.ts';
import { dueEdits, editable, rescheduleTodos } from './todo-actions.ts';

function inWords({ me }: Session, day: string): string {
  return formatDayInSentence(day, clockAt(Date.now(), me.get().timeZone).day);
}

/** Sets or clears the day on which todos start. Nothing changes if one of them is due before that day. */
export function setStartDate(session: Session, named: readonly Todo[], startDate: string | null): void {
  const todos = editable(session, named).filter((todo) => todo.startDate !== startDate);
  const dueSooner = todos.filter(({ dueDate }) => startDate && dueDate && dueDate < startDate);
  if (dueSooner.length > 0) showToast(`${nameOf(dueSooner)} would be due before starting. Change the due date first.`);
  else
    perform(
      session,
      updates(todos, () => ({ startDate })),
      `${startDate ? `Starts ${inWords(session, startDate)}` : 'No start date'}: ${nameOf(todos)}`,
    );
}

/** Changes the day on which todos stand, as one step. A todo that stands on its start day gets no due day. */
export async function moveToDay(session: Session, named: readonly Todo[], day: string): Promise<void> {
  const { due, starting } = Object.groupBy(named, (todo) => (todo.startDate && !todo.dueDate ? 'starting' : 'due'));
  if (!due) return setStartDate(session, named, day);
  if (!starting) return rescheduleTodos(session, named, { day });
  const edits = await dueEdits(session, due, { day });
  if (!edits) return;
  const todos = editable(session, named);
  const starts = updates(todos, ({ startDate, dueDate }) => (dueDate || startDate === day ? {} : { startDate: day }));
  perform(session, [...edits, ...starts], `Moved to ${inWords(session, day)}: ${nameOf(todos)}`);
}

export const loadSeries = () => import('../plan/series.ts');

/** Moves each repeating todo on to its next day, without completing it. The last occurrence of a series stays. */
export async function skipOccurrences(session: Session, named: readonly Todo[]): Promise<void> {
  const series = await loadSeries().catch(() => null);
  if (!series) return showToast('This part of the app could not be loaded. Check your connection, and reload.');
  const plan = session.store.plan.get();
  // A second press while the code was loading must not skip a second day.
  const shownDays = new Map(named.map(({ id, dueDate }) => [id, dueDate]));
  const todos = editable(session, named).filter(
    (todo) => todo.recurrence && !isDone(todo) && todo.dueDate === shownDays.get(todo.id),
  );
  const { timeZone } = session.me.get();
  const skips = new Map(todos.map((todo) => [todo, series.skipOf(plan, todo, timeZone)]));
  const { skipped = [], last = [] } = Object.groupBy(todos, (todo) => (skips.get(todo) ? 'skipped' : 'last'));
  const edits = skipped.flatMap((todo) => skips.get(todo) ?? []);
  const only = skipped.length === 1 ? skipped[0] : undefined;
  const next = only && dueOf({ ...only, dueDate: edits[0]?.dates[only.id]?.dueDate ?? null }, timeZone)?.day;
  const sentences = [
    skipped.length > 0 && `Skipped ${nameOf(skipped)}.`,
    // In some locales a date ends with a full stop of its own.
    next && `It is next due ${inWords(session, next).replace(/\.$/, '')}.`,
    last.length > 0 && `${nameOf(last)} will not come again, so there is no day to skip to.`,
  ];
  const message = sentences.filter(Boolean).join(' ');
  if (edits.length > 0) perform(session, edits, message);
  else if (message) showToast(message);
}
