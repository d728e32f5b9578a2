import type { Todo } from '../plan/plan.ts';
import { ancestorsOf } from '../plan/tree.ts';
import type { Workspace } from '../rows/workspace.ts';
import { type DropTarget, gapAt, indexAmong, isInFolds, laneOf, rowsThatStay } from './drop-target.ts';
import { sectionIndexOf } from './steps.ts';

// Rows come and go as a list scrolls, so a target is found from the pointer, and not from measured rectangles.

export interface Point {
  readonly x: number;
  readonly y: number;
}

/** How far the pointer must move sideways to nest a todo by one level. */
const NEST_PX = 32;

/** Returns the id of the section under the pointer, null for the todos with none, and undefined elsewhere. */
export function sectionAt({ x, y }: Point): string | null | undefined {
  const id = document.elementFromPoint(x, y)?.closest<HTMLElement>('[data-section]')?.dataset.section;
  return id === '' ? null : id;
}

export function targetAt(
  workspace: Workspace,
  todos: readonly Todo[],
  point: Point,
  sideways: number,
): DropTarget | null {
  const element = document
    .elementFromPoint(point.x, point.y)
    ?.closest<HTMLElement>('[data-drop-list], [data-row], [data-rows]');
  if (!element) return null;
  const { dropList, row: key, day } = element.dataset;
  if (dropList !== undefined)
    return dropList === 'other' ? { kind: 'otherList' } : { kind: 'list', listId: dropList || null };
  const { tree } = workspace;
  if (!tree) return day ? { kind: 'day', day } : null;

  const plan = workspace.session.store.plan.get();
  const { top, height } = element.getBoundingClientRect();
  const isInUpperHalf = point.y <= top + height / 2;
  if (!tree.isOwnOrder) {
    // If every todo has a section, the only way out of them is above the first heading.
    const isAboveAll = isInUpperHalf && workspace.rows[0]?.kind === 'section' && workspace.rows[0].key === key;
    const sectionId = isAboveAll ? null : sectionAt(point);
    const isThere = (todo: Todo): boolean => tree.sections[sectionIndexOf(plan, tree, todo)]?.sectionId === sectionId;
    return sectionId === undefined || todos.every(isThere) ? null : { kind: 'section', sectionId };
  }

  const lane = laneOf(tree, workspace.rows, sectionAt(point) ?? null);
  // The nearest gap is the last one above the folds, which would give the todos another section or parent.
  if ((!key || isInFolds(lane, key)) && todos.every(({ id }) => isInFolds(lane, id))) return null;
  const staying = rowsThatStay(plan, lane, todos);
  const isBelow = !isInUpperHalf && staying.some((row) => row.key === key);
  const index = key ? indexAmong(staying, lane, key) + (isBelow ? 1 : 0) : staying.length;
  const depth = todos[0] ? ancestorsOf(plan, todos[0]).length : 0;
  return gapAt(plan, tree, staying, index, depth + Math.trunc(sideways / NEST_PX), todos);
}
