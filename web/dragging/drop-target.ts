import type { Destination } from '../plan/edit.ts';
import { LIMITS } from '../plan/limits.ts';
import type { Plan, Todo } from '../plan/plan.ts';
import { ancestorsOf, childrenOf } from '../plan/tree.ts';
import { isTodoRow, type Row, type TodoRow } from '../views/rows.ts';

/** A place between two rows of a list. `index` counts the rows that stay, and `depth` is the level of nesting. */
export interface Gap {
  readonly kind: 'gap';
  readonly index: number;
  readonly depth: number;
  /** The row beside which the line is drawn, and on which side. */
  readonly line: { readonly key: string; readonly side: 'above' | 'below' };
  readonly to: Destination;
}

export type DropTarget =
  | Gap
  | { readonly kind: 'list'; readonly listId: string | null }
  | { readonly kind: 'day'; readonly day: string }
  | { readonly kind: 'otherList' };

export interface Drag {
  readonly todos: readonly Todo[];
  readonly by: 'pointer' | 'keyboard';
  readonly target: DropTarget | null;
}

/** Returns the rows that todos can be dropped between: those above the completed ones, without the dragged subtrees. */
export function rowsThatStay(plan: Plan, rows: readonly Row[], dragged: readonly Todo[]): TodoRow[] {
  const ids = new Set(dragged.map(({ id }) => id));
  const fold = rows.findIndex(({ kind }) => kind === 'fold');
  return (fold < 0 ? rows : rows.slice(0, fold))
    .filter(isTodoRow)
    .filter(({ todo }) => ![todo, ...ancestorsOf(plan, todo)].some(({ id }) => ids.has(id)));
}

/** Returns the gap at which a row stands now, as an index into the rows that stay. */
export function indexAmong(staying: readonly TodoRow[], rows: readonly Row[], key: string): number {
  const above = new Set(
    rows.slice(
      0,
      rows.findIndex((row) => row.key === key),
    ),
  );
  return staying.filter((row) => above.has(row)).length;
}

/** Finds the gap before `staying[index]`, at the possible depth that is nearest to `wantedDepth`. */
export function gapAt(
  plan: Plan,
  staying: readonly TodoRow[],
  index: number,
  wantedDepth: number,
  dragged: readonly Todo[],
): Gap | null {
  const [above, below] = [staying[index - 1], staying[index]];
  if (!above) {
    const to = below && { listId: below.todo.listId, parentId: null, beforeId: below.todo.id };
    return to ? { kind: 'gap', index, depth: 0, line: { key: below.key, side: 'above' }, to } : null;
  }
  const depth = Math.max(below?.depth ?? 0, Math.min(wantedDepth, above.depth + 1, LIMITS.levels - 1));
  const { todo } = staying.slice(0, index).findLast((row) => row.depth <= depth) ?? above;
  const firstChild = childrenOf(plan, todo.id).find((child) => !dragged.some(({ id }) => id === child.id));
  const to =
    depth > above.depth
      ? { listId: todo.listId, parentId: todo.id, beforeId: firstChild?.id }
      : { listId: todo.listId, parentId: todo.parentId, afterId: todo.id };
  return { kind: 'gap', index, depth, line: { key: above.key, side: 'below' }, to };
}

export type Direction = 'up' | 'down' | 'in' | 'out';

/** Returns where todos go in one step: past a sibling, under the sibling above, or out beside their parent. */
export function stepOf(
  plan: Plan,
  shown: readonly Todo[],
  todos: readonly Todo[],
  direction: Direction,
): Destination | null {
  const [first] = todos;
  if (!first) return null;
  const place = { listId: first.listId, parentId: first.parentId };
  const ids = new Set(todos.map(({ id }) => id));
  const siblings = shown.filter(({ parentId }) => parentId === first.parentId);
  const above = siblings[siblings.findIndex(({ id }) => ids.has(id)) - 1];
  const below = siblings[siblings.findLastIndex(({ id }) => ids.has(id)) + 1];
  const parent = plan.todos.get(first.parentId ?? '');
  if (direction === 'up') return above ? { ...place, beforeId: above.id } : null;
  if (direction === 'down') return below ? { ...place, afterId: below.id } : null;
  if (direction === 'in') return above ? { ...place, parentId: above.id } : null;
  return parent ? { ...place, parentId: parent.parentId, afterId: parent.id } : null;
}

/** Describes a target for a screen reader. */
export function describeTarget({ todos }: Plan, { to }: Gap): string {
  const titleOf = (id: string | null | undefined): string | undefined => todos.get(id ?? '')?.title;
  const neighbour = to.afterId
    ? `After ${titleOf(to.afterId)}`
    : to.beforeId
      ? `Before ${titleOf(to.beforeId)}`
      : 'First';
  return to.parentId ? `${neighbour}, as a subtask of ${titleOf(to.parentId)}` : neighbour;
}
