import { setStartDate } from '../actions/date-actions.ts';
import { rescheduleTodos } from '../actions/todo-actions.ts';
import type { Todo } from '../plan/plan.ts';
import type { Session } from '../session/session.ts';

/** Changes the day on which todos stand. Those that stand on their start day get no due day. */
export async function moveToDay(session: Session, todos: readonly Todo[], day: string): Promise<void> {
  const { due = [], starting = [] } = Object.groupBy(todos, ({ dueDate }) => (dueDate ? 'due' : 'starting'));
  if (starting.length > 0) setStartDate(session, starting, day);
  if (due.length > 0) await rescheduleTodos(session, due, { day });
}
