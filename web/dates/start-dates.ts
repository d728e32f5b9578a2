import type { Todo } from '../plan/plan.ts';
import { formatDate } from './date-words.ts';

/** Says why these todos cannot all start on a day, or returns null. */
export function startFault(todos: readonly Pick<Todo, 'dueDate'>[], day: string, today: string): string | null {
  const [earliest] = todos.flatMap(({ dueDate }) => dueDate ?? []).sort();
  if (!earliest || day <= earliest) return null;
  const subject = todos.length > 1 ? 'One of these' : 'This one';
  return `A todo cannot start after it is due. ${subject} is due on ${formatDate(earliest, today)}.`;
}
