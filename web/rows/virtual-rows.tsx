import { defaultRangeExtractor, type Range, useVirtualizer } from '@tanstack/react-virtual';
import { type ReactNode, useCallback, useEffect, useRef } from 'react';
import type { DropTarget } from '../dragging/drop-target.ts';
import { completerName } from '../plan/people.ts';
import { canEditIn, memberOf } from '../plan/plan.ts';
import { SectionHeading } from '../sections/section-heading.tsx';
import { useRoute } from '../shell/route.ts';
import { useObserved } from '../state/use-observed.ts';
import type { Fold, Row, Tree, ViewInputs } from '../views/rows.ts';
import { FoldRowView, HeadingRowView, LinkRowView } from './other-rows.tsx';
import { rowContextOf } from './todo-facts.tsx';
import { TodoRowView } from './todo-row.tsx';
import { useSettlingRows } from './use-settling-rows.ts';
import { useWorkspace } from './workspace.ts';

interface Props {
  readonly label: string;
  readonly rows: readonly Row[];
  readonly tree: Tree | undefined;
  readonly inputs: ViewInputs;
  readonly onToggleFold: (fold: Fold) => void;
  /** The classes of the element that scrolls, and of the one inside it. */
  readonly classNames: readonly [scroller: string, content: string];
  /** Stands above the rows. */
  readonly children?: ReactNode;
}

const ESTIMATED_ROW_PX = 56;
const ESTIMATED_CARD_PX = 80;

/** A list or a board's column. It draws only the rows that are in view, so a long one costs no more than a short one. */
export function VirtualRows({ label, rows, tree, inputs, onToggleFold, classNames, children }: Props): ReactNode {
  const { plan, now, zone, userId } = inputs;
  const workspace = useWorkspace();
  const selection = useObserved(workspace.selection);
  const drag = useObserved(workspace.drag);
  const { todoId: openId } = useRoute();
  const scroller = useRef<HTMLDivElement>(null);
  const isBoard = tree?.columns !== undefined;
  useSettlingRows(rows, scroller);

  // The row with the focus, and one that a finger holds, must stay drawn when it scrolls out of view.
  const cursorId = useObserved(workspace.cursor)?.id;
  const focusedSection = useObserved(workspace.focusedSection);
  const keptKey = useObserved(workspace.sectionDrag)?.id ?? cursorId ?? focusedSection;
  const keptIndex = keptKey ? rows.findIndex(({ key }) => key === keptKey) : -1;
  const virtualizer = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => (isBoard ? ESTIMATED_CARD_PX : ESTIMATED_ROW_PX),
    getItemKey: useCallback((index: number) => rows[index]?.key ?? index, [rows]),
    rangeExtractor: useCallback((range: Range) => rangeWith(range, keptIndex), [keptIndex]),
    overscan: isBoard ? 1 : 4,
    // A column that comes into view with the cursor in it must have that row at once, to give it the focus.
    initialRect: isBoard ? { width: 0, height: 1 } : undefined,
  });

  const revealed = useObserved(workspace.revealed);
  const target = drag?.target;
  const followedKey = drag?.by === 'keyboard' ? keyOfTarget(target) : revealed;
  // biome-ignore lint/correctness/useExhaustiveDependencies: a change to the rows must not scroll them.
  useEffect(() => {
    const index = followedKey ? rows.findIndex(({ key }) => key === followedKey) : -1;
    if (index >= 0) virtualizer.scrollToIndex(index);
    // On a board, the key may be for a column that is not drawn yet.
    if (index >= 0 || !isBoard) workspace.revealed.set(null);
  }, [workspace, virtualizer, followedKey]);

  const draw = (row: Row): ReactNode => {
    if (row.kind === 'link') return <LinkRowView row={row} />;
    if (row.kind === 'fold') return <FoldRowView row={row} onToggle={() => onToggleFold(row.fold)} />;
    if (row.kind === 'section') return tree && <SectionHeading row={row} tree={tree} />;
    if (row.kind === 'heading')
      return <HeadingRowView row={row} isDropTarget={target?.kind === 'day' && target.day === row.day} />;
    const { todo } = row;
    return (
      <TodoRowView
        todo={todo}
        depth={row.depth}
        isCollapsed={row.isCollapsed}
        assignee={memberOf(plan, todo.listId, todo.assigneeId)?.name}
        completer={completerName(plan, todo, userId)}
        canEdit={canEditIn(plan, todo.listId)}
        isTree={tree !== undefined}
        isOpen={todo.id === openId}
        isSelected={selection?.has(todo.id)}
        isDragged={drag?.todos.some(({ id }) => id === todo.id) ?? false}
        {...rowContextOf(row, plan, now, zone, tree !== undefined)}
        {...(isBoard && { section: null })}
      />
    );
  };

  return (
    <div ref={scroller} className={classNames[0]} data-rows>
      <div className={classNames[1]}>
        {children}
        <ul className="rows" aria-label={label} style={{ height: virtualizer.getTotalSize() }}>
          {virtualizer.getVirtualItems().map(({ index, key, start }) => {
            const row = rows[index];
            const line = target?.kind === 'gap' && target.line.key === key ? target : null;
            const sectionId = row && 'sectionId' in row ? row.sectionId : undefined;
            return (
              <li
                key={key}
                ref={virtualizer.measureElement}
                style={{ top: start }}
                aria-posinset={index + 1}
                aria-setsize={rows.length}
                data-index={index}
                data-row={key}
                data-day={row && 'day' in row ? row.day : undefined}
                data-section={sectionId === undefined || isBoard ? undefined : (sectionId ?? '')}
              >
                {row && draw(row)}
                {line && (
                  <div
                    className="drop-line"
                    style={{ '--depth': line.depth, top: line.line.side === 'above' ? 1 : '100%' }}
                  />
                )}
              </li>
            );
          })}
        </ul>
      </div>
    </div>
  );
}

/** Returns the indexes that are in view, and those of `kept` that are not -1. */
export function rangeWith(range: Range, ...kept: number[]): number[] {
  return [...new Set([...defaultRangeExtractor(range), ...kept])].filter((index) => index >= 0).sort((a, b) => a - b);
}

function keyOfTarget(target: DropTarget | null | undefined): string | null {
  return target?.kind === 'gap' ? target.line.key : target?.kind === 'section' ? target.sectionId : null;
}
