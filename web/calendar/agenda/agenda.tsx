import { type Range, useVirtualizer } from '@tanstack/react-virtual';
import { type ReactNode, use, useCallback, useEffect, useLayoutEffect, useMemo, useRef } from 'react';
import { canEditIn, memberOf } from '../../plan/plan.ts';
import { rowContextOf } from '../../rows/todo-facts.tsx';
import { TodoRowView } from '../../rows/todo-row.tsx';
import { useRowCursor } from '../../rows/use-row-cursor.ts';
import { useSettlingRows } from '../../rows/use-settling-rows.ts';
import { rangeWith } from '../../rows/virtual-rows.tsx';
import { useWorkspace } from '../../rows/workspace.ts';
import { useNow } from '../../session/use-now.ts';
import { useMe, usePlan } from '../../session/use-session.ts';
import { useRoute } from '../../shell/route.ts';
import { useObserved } from '../../state/use-observed.ts';
import { DayDragContext } from '../day-dragging.tsx';
import type { AgendaRow } from './agenda-rows.ts';
import { DayHeading, LaterRowView } from './other-rows.tsx';
import './agenda.css';

const ESTIMATED_ROW_PX = 56;

interface Props {
  readonly rows: readonly AgendaRow[];
  readonly label: string;
  /** Given if the rows are of several days. */
  readonly chosenDay?: string;
  readonly onAdd: (day: string) => void;
  readonly onClose?: () => void;
}

/** All the todos of a day, or of each day of a week. It draws only the rows that are in view. */
export function Agenda({ rows, label, chosenDay, onAdd, onClose }: Props): ReactNode {
  const workspace = useWorkspace();
  const plan = usePlan();
  const now = useNow();
  const { timeZone } = useMe();
  const { todoId: openId } = useRoute();
  const selection = useObserved(workspace.selection);
  const drag = use(DayDragContext);
  const scroller = useRef<HTMLElement>(null);

  // The keyboard, the selection and the commands know only the real todos.
  const todoRows = useMemo(() => rows.filter((row) => row.kind === 'todo'), [rows]);
  const cursor = useRowCursor(todoRows, scroller);
  useSettlingRows(todoRows, scroller);
  useLayoutEffect(() => {
    workspace.rows = todoRows;
    return () => {
      workspace.rows = [];
    };
  }, [workspace, todoRows]);

  // A row that loses its element also loses the focus, or the finger that drags it. The first heading stays too.
  const keptKey = drag?.todos[0]?.id ?? todoRows[cursor.index]?.key;
  const keptIndex = useMemo(() => rows.findIndex(({ key }) => key === keptKey), [rows, keptKey]);
  const virtualizer = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ESTIMATED_ROW_PX,
    getItemKey: useCallback((index: number) => rows[index]?.key ?? index, [rows]),
    rangeExtractor: useCallback((range: Range) => rangeWith(range, 0, keptIndex), [keptIndex]),
    overscan: 4,
  });

  // biome-ignore lint/correctness/useExhaustiveDependencies: only a week that has just been opened scrolls to its chosen day.
  useEffect(() => {
    const index = rows.findIndex(({ key }) => key === chosenDay);
    if (index > 0) virtualizer.scrollToIndex(index, { align: 'start' });
  }, []);

  const revealed = useObserved(workspace.revealed);
  useEffect(() => {
    const index = revealed ? rows.findIndex(({ key }) => key === revealed) : -1;
    if (index >= 0) virtualizer.scrollToIndex(index);
    workspace.revealed.set(null);
  }, [workspace, virtualizer, rows, revealed]);

  const draw = (row: AgendaRow): ReactNode => {
    if (row.kind === 'later') return <LaterRowView entry={row.entry} plan={plan} />;
    if (row.kind === 'day') {
      const { day } = row;
      const states = { isToday: day === now.day, isChosen: day === chosenDay };
      return <DayHeading day={day} {...states} onAdd={() => onAdd(day)} onClose={onClose} />;
    }
    const { todo } = row;
    return (
      <TodoRowView
        todo={todo}
        depth={0}
        isCollapsed={undefined}
        assignee={memberOf(plan, todo.listId, todo.assigneeId)?.name}
        completer={null}
        canEdit={canEditIn(plan, todo.listId)}
        isTree={false}
        isOpen={todo.id === openId}
        isSelected={selection?.has(todo.id)}
        isDragged={drag?.todos.some(({ id }) => id === todo.id) ?? false}
        {...rowContextOf(row, plan, now, timeZone, false)}
      />
    );
  };

  return (
    <section ref={scroller} className="agenda" data-one-day={!chosenDay} aria-label={label}>
      <ul className="rows" style={{ height: virtualizer.getTotalSize() }} onFocus={cursor.onFocus}>
        {virtualizer.getVirtualItems().map(({ index, key, start }) => (
          <li
            key={key}
            ref={virtualizer.measureElement}
            style={{ top: start }}
            aria-posinset={index + 1}
            aria-setsize={rows.length}
            data-index={index}
            data-row={key}
            data-day={rows[index]?.day}
          >
            {rows[index] && draw(rows[index])}
          </li>
        ))}
      </ul>
      {rows.length === 1 && <p className="muted">Nothing is planned for this day.</p>}
    </section>
  );
}
