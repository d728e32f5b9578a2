import type { Plan, Todo } from '../plan/plan.ts';
import type { Row, TodoRow, Tree } from '../views/rows.ts';
import { type DropTarget, gapAt, indexAmong, isInFolds, laneOf, rowsThatStay, sectionOfTarget } from './drop-target.ts';
import { sectionIndexOf } from './steps.ts';

/** What the keyboard drags, and where. */
export interface Dragged {
  readonly plan: Plan;
  readonly tree: Tree;
  readonly rows: readonly Row[];
  readonly todos: readonly Todo[];
}

/** Returns the place at which a row stands when it is picked up. */
export function firstTarget(dragged: Dragged, { todo, depth }: Pick<TodoRow, 'todo' | 'depth'>): DropTarget | null {
  const { plan, tree, rows, todos } = dragged;
  const sectionId = tree.sections[sectionIndexOf(plan, tree, todo)]?.sectionId ?? null;
  const lane = laneOf(tree, rows, sectionId);
  if (!tree.isOwnOrder || isInFolds(lane, todo.id)) return { kind: 'section', sectionId };
  const staying = rowsThatStay(plan, lane, todos);
  return gapAt(plan, tree, staying, indexAmong(staying, lane, todo.id), depth, todos);
}

/** Returns the target after an arrow key. Left and right change the depth in a list, and the column on a board. */
export function nextTarget(dragged: Dragged, target: DropTarget, down: number, right: number): DropTarget | null {
  const { plan, tree, rows, todos } = dragged;
  const present = sectionOfTarget(target) ?? null;
  const sectionAfter = (steps: number): string | null => {
    const row = tree.sections[tree.sections.findIndex(({ sectionId }) => sectionId === present) + steps];
    return row ? row.sectionId : present;
  };
  if (target.kind !== 'gap') return { kind: 'section', sectionId: sectionAfter(tree.columns ? right : down) };
  const staying = rowsThatStay(plan, laneOf(tree, rows, sectionAfter(right)), todos);
  return gapAt(plan, tree, staying, target.index + down, target.depth + right, todos);
}
