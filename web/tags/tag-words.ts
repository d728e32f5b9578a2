import type { TagReach } from '../actions/tag-actions.ts';
import { isArchived, isDone, type Plan, type Todo } from '../plan/plan.ts';
import { counted } from '../ui/counted.ts';

/** Says which todos a rename or a deletion changes, and which keep the tag. */
export function reachInWords({ own, shared, readOnly }: TagReach, includesShared: boolean): string {
  const changed = own.length + (includesShared ? shared.length : 0);
  const keep = (count: number, where: string): string | false =>
    count > 0 && `${counted(count, 'todo')} in ${where} ${count === 1 ? 'keeps' : 'keep'} the tag.`;
  return [
    changed > 0 ? `This changes ${counted(changed, 'todo')}.` : 'None of your own todos has this tag.',
    !includesShared && keep(shared.length, 'other people’s lists'),
    keep(readOnly.length, 'lists that you can only read'),
  ]
    .filter(Boolean)
    .join(' ');
}

export function mergeInWords(from: string, into: string): string {
  return `The tag “${into}” exists already. “${from}” will be merged into it, so that the two become one.`;
}

/** Counts a tag's todos. Those of archived lists are counted apart, because the tag's page leaves them out. */
export function usesInWords(plan: Plan, todos: readonly Todo[]): string[] {
  const {
    open = [],
    done = [],
    archived = [],
  } = Object.groupBy(todos, (todo) => (isArchived(plan, todo.listId) ? 'archived' : isDone(todo) ? 'done' : 'open'));
  const groups = { open, completed: done, 'in archived lists': archived };
  return Object.entries(groups).flatMap(([words, { length }]) =>
    length > 0 ? `${length.toLocaleString()} ${words}` : [],
  );
}
