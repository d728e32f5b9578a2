import type { Todo } from '../plan/plan.ts';

export function nameOf(todos: readonly Todo[]): string {
  return todos.length === 1 ? `“${todos[0]?.title}”` : `${todos.length.toLocaleString()} todos`;
}

export function idsOf(todos: readonly Todo[]): string[] {
  return todos.map(({ id }) => id);
}
