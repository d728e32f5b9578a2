import { defaultRangeExtractor, type Range, useVirtualizer } from '@tanstack/react-virtual';
import { type ReactNode, useCallback, useEffect, useLayoutEffect, useRef } from 'react';
import { completerName } from '../plan/people.ts';
import { canEditIn, memberOf } from '../plan/plan.ts';
import { useRoute } from '../shell/route.ts';
import { useObserved } from '../state/use-observed.ts';
import type { Row, ViewInputs } from '../views/rows.ts';
import type { View } from '../views/views.ts';
import { FoldRowView, HeadingRowView, LinkRowView } from './other-rows.tsx';
import { rowContextOf } from './todo-facts.tsx';
import { TodoRowView } from './todo-row.tsx';
import { useRowCursor } from './use-row-cursor.ts';
import { useSettlingRows } from './use-settling-rows.ts';
import { useWorkspace } from './workspace.ts';
import './row-list.css';

interface Props {
  readonly view: View;
  readonly inputs: ViewInputs;
  readonly onToggleDone: () => void;
  /** Stands above the rows, such as the message that the view is empty. */
  readonly children: ReactNode;
}

const ESTIMATED_ROW_PX = 56;

/** Draws only the rows that are in view, so a long list costs no more than a short one. */
export function RowList({ view, inputs, onToggleDone, children }: Props): ReactNode {
  const { rows, tree } = view;
  const { plan, now, zone, userId, showsDone } = inputs;
  const workspace = useWorkspace();
  const selection = useObserved(workspace.selection);
  const drag = useObserved(workspace.drag);
  const { todoId: openId } = useRoute();
  const scroller = useRef<HTMLDivElement>(null);
  const cursor = useRowCursor(rows, scroller);
  useSettlingRows(rows, scroller);

  useLayoutEffect(() => {
    Object.assign(workspace, { rows, tree });
    return () => void Object.assign(workspace, { rows: [], tree: undefined });
  }, [workspace, rows, tree]);

  const virtualizer = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ESTIMATED_ROW_PX,
    getItemKey: useCallback((index: number) => rows[index]?.key ?? index, [rows]),
    rangeExtractor: useCallback(
      (range: Range) =>
        [...new Set([...defaultRangeExtractor(range), cursor.index])]
          .filter((index) => index >= 0)
          .sort((a, b) => a - b),
      [cursor.index],
    ),
    overscan: 4,
  });

  const revealed = useObserved(workspace.revealed);
  const target = drag?.target;
  const followedKey = drag?.by === 'keyboard' && target?.kind === 'gap' ? target.line.key : revealed;
  useEffect(() => {
    const index = followedKey ? workspace.rows.findIndex(({ key }) => key === followedKey) : -1;
    if (index >= 0) virtualizer.scrollToIndex(index);
    workspace.revealed.set(null);
  }, [workspace, virtualizer, followedKey]);

  const draw = (row: Row): ReactNode => {
    if (row.kind === 'link') return <LinkRowView row={row} />;
    if (row.kind === 'fold') return <FoldRowView row={row} isOpen={showsDone} onToggle={onToggleDone} />;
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
      />
    );
  };

  return (
    <div ref={scroller} className="screen-scroller" data-rows>
      <div className="column row-column">
        {children}
        <ul
          className="rows"
          aria-label={view.title}
          style={{ height: virtualizer.getTotalSize() }}
          onFocus={cursor.onFocus}
        >
          {virtualizer.getVirtualItems().map(({ index, key, start }) => {
            const row = rows[index];
            const line = target?.kind === 'gap' && target.line.key === key ? target : null;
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
