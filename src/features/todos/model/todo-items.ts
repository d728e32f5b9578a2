import { groupBy } from '../../../core/pacing/batches.ts';
import type { Audience } from '../../feed/model/audience.ts';
import type { WrittenItems } from '../../feed/model/write.ts';
import type { Todo } from './todo.ts';
import { isLive } from './todo.ts';

/** A todo before and after a write. A new todo has no `before`. `movesOn` is true if an occurrence was skipped. */
export type TodoChange = readonly [before: Todo | undefined, after: Todo, movesOn?: boolean];

/** Describes written todos for the change feed, grouped by who could see them before and who can now. */
export function itemsOfTodos(
  changes: readonly TodoChange[],
  audienceOf: (todo: Todo) => Audience,
): (WrittenItems & Record<'from' | 'to', Audience>)[] {
  const groups = groupBy(changes, ([before, after]) => `${(before ?? after).listId} ${after.listId} ${isLive(after)}`);
  return [...groups.values()].flatMap((group) => {
    const [before, after] = group[0] ?? [];
    if (!after) return [];
    const ids = group.map(([, { id }]) => id);
    return { kind: 'todo', ids, from: audienceOf(before ?? after), to: audienceOf(after), trashed: !isLive(after) };
  });
}
