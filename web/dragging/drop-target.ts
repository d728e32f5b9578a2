import type { Destination } from '../plan/edit.ts';
import { LIMITS } from '../plan/limits.ts';
import type { Plan, Todo } from '../plan/plan.ts';
import { ancestorsOf, childrenOf } from '../plan/tree.ts';
import type { Row, SectionRow, TodoRow, Tree } from '../views/rows.ts';

/** A place between two rows of a list or a column. `index` counts the rows that stay, and `depth` is the level of nesting. */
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
  // A whole section takes the place of its gaps while another order than the user's own is on, and for a todo in a fold.
  | { readonly kind: 'section'; readonly sectionId: string | null }
  | { readonly kind: 'list'; readonly listId: string | null }
  | { readonly kind: 'day'; readonly day: string }
  | { readonly kind: 'otherList' };

export interface Drag {
  readonly todos: readonly Todo[];
  readonly by: 'pointer' | 'keyboard';
  readonly target: DropTarget | null;
}

/** A section that is being dragged. If it is dropped, it takes the place of the section that it is over. */
export interface SectionDrag {
  readonly id: string;
  readonly overId: string | null;
}

export type StayingRow = TodoRow | SectionRow;

/** Returns the rows that a drag moves among: those of the list or, on a board, one column's heading and rows. */
export function laneOf({ columns }: Tree, rows: readonly Row[], sectionId: string | null): readonly Row[] {
  const column = columns?.find(({ heading }) => heading.sectionId === sectionId);
  return column ? [column.heading, ...column.rows] : rows;
}

/** Returns the rows that todos can be dropped between: those above the folds, without the dragged subtrees. */
export function rowsThatStay(plan: Plan, rows: readonly Row[], dragged: readonly Todo[]): StayingRow[] {
  const ids = new Set(dragged.map(({ id }) => id));
  const stays = (todo: Todo): boolean => ![todo, ...ancestorsOf(plan, todo)].some(({ id }) => ids.has(id));
  const fold = rows.findIndex(({ kind }) => kind === 'fold');
  return (fold < 0 ? rows : rows.slice(0, fold)).filter(
    (row): row is StayingRow => row.kind === 'section' || (row.kind === 'todo' && stays(row.todo)),
  );
}

/** Whether the row with this key is a fold's own, or is in a fold. No gap there says where a todo stands in its list. */
export function isInFolds(rows: readonly Row[], key: string): boolean {
  const fold = rows.findIndex(({ kind }) => kind === 'fold');
  return fold >= 0 && rows.findLastIndex((row) => row.key === key) >= fold;
}

/** Returns the gap at which a row stands now, as an index into the rows that stay. */
export function indexAmong(staying: readonly StayingRow[], rows: readonly Row[], key: string): number {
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
  { listId, columns }: Tree,
  staying: readonly StayingRow[],
  wantedIndex: number,
  wantedDepth: number,
  dragged: readonly Todo[],
): Gap | null {
  // Nothing goes above a column's heading, and cards do not nest.
  const index = Math.max(columns ? 1 : 0, Math.min(wantedIndex, staying.length));
  const [above, next] = [staying[index - 1], staying[index]];
  const below = next?.kind === 'todo' ? next : undefined;
  const sectionId = above?.sectionId ?? null;
  if (above?.kind !== 'todo') {
    const line = above
      ? ({ key: above.key, side: 'below' } as const)
      : next && ({ key: next.key, side: 'above' } as const);
    const to = { listId, parentId: null, sectionId, beforeId: below?.todo.id };
    return line ? { kind: 'gap', index, depth: 0, line, to } : null;
  }
  const depth = columns ? 0 : Math.max(below?.depth ?? 0, Math.min(wantedDepth, above.depth + 1, LIMITS.levels - 1));
  const { todo } =
    staying.slice(0, index).findLast((row): row is TodoRow => row.kind === 'todo' && row.depth <= depth) ?? above;
  const firstChild = childrenOf(plan, todo.id).find((child) => !dragged.some(({ id }) => id === child.id));
  const to =
    depth > above.depth
      ? { listId, parentId: todo.id, beforeId: firstChild?.id }
      : { listId, parentId: todo.parentId, afterId: todo.id, ...(!todo.parentId && { sectionId }) };
  return { kind: 'gap', index, depth, line: { key: above.key, side: 'below' }, to };
}

/** Returns the section that a target is in. It is undefined for a place among subtasks, and outside a list. */
export function sectionOfTarget(target: DropTarget | null | undefined): string | null | undefined {
  return target?.kind === 'gap' ? target.to.sectionId : target?.kind === 'section' ? target.sectionId : undefined;
}

export const NO_SECTION = 'No section';

/** Describes a place in a list for a screen reader, and for the card under the pointer. */
export function describeTarget({ todos }: Plan, { sections }: Tree, target: DropTarget): string {
  const name = sections.find(({ sectionId }) => sectionId === sectionOfTarget(target))?.section?.name ?? NO_SECTION;
  if (target.kind !== 'gap') return target.kind === 'section' ? `To ${name}` : '';
  const { to } = target;
  const titleOf = (id: string | null | undefined): string | undefined => todos.get(id ?? '')?.title;
  const neighbour = to.afterId
    ? `After ${titleOf(to.afterId)}`
    : to.beforeId
      ? `Before ${titleOf(to.beforeId)}`
      : 'First';
  if (to.parentId) return `${neighbour}, as a subtask of ${titleOf(to.parentId)}`;
  return sections.length > 1 ? `${neighbour}, in ${name}` : neighbour;
}
