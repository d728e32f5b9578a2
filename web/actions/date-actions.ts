import { clockAt } from '../dates/calendar.ts';
import { formatDayInSentence } from '../dates/date-words.ts';
import { updates } from '../plan/edit.ts';
import type { Todo } from '../plan/plan.ts';
import type { Session } from '../session/session.ts';
import { showToast } from '../ui/overlays/toasts.tsx';
import { nameOf } from './naming.ts';
import { perform } from './perform.ts';
import { editable } from './todo-actions.ts';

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

export const loadSeries = () => import('../plan/series.ts');

/** Moves each repeating todo on to its next day, without completing it. The last occurrence of a series stays. */
export async function skipOccurrences(session: Session, named: readonly Todo[]): Promise<void> {
  const series = await loadSeries().catch(() => null);
  if (!series) return showToast('This part of the app could not be loaded. Check your connection, and reload.');
  const plan = session.store.plan.get();
  // A second press while the code was loading must not skip a second day.
  const shownDays = new Map(named.map(({ id, dueDate }) => [id, dueDate]));
  const todos = editable(session, named).filter(
    ({ id, recurrence, dueDate }) => recurrence && dueDate === shownDays.get(id),
  );
  const edits = todos.flatMap((todo) => series.skipOf(plan, todo, session.me.get().timeZone) ?? []);
  const { skipped = [], last = [] } = Object.groupBy(todos, ({ id }) =>
    edits.some(({ todoId }) => todoId === id) ? 'skipped' : 'last',
  );
  const next = edits.length === 1 && edits[0]?.dates[edits[0].todoId]?.dueDate;
  const sentences = [
    skipped.length > 0 && `Skipped ${nameOf(skipped)}.`,
    next && `It is next due ${inWords(session, next)}.`,
    last.length > 0 && `${nameOf(last)} will not come again, so there is no day to skip to.`,
  ];
  const message = sentences.filter(Boolean).join(' ');
  if (edits.length > 0) perform(session, edits, message);
  else if (message) showToast(message);
}
